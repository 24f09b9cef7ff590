# Vitals from an EDF or BDF file, such as the one that record.gst writes.
oxifilesrc location=light.bdf
! oxivitals
! oxicsvsink fields=time,spo2,pulse_rate,pi,status
