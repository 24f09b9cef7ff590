# The pulse rate in a WFDB record's pleth.
oxifilesrc location=record.hea channels=PLETH:pleth
! oxivitals
! oxicsvsink fields=time,pulse_rate,status
