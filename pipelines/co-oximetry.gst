# A simulated patient with 15 % MetHb, read by the model that was trained on simulated subjects.
oxitestsrc sensor=five-wavelength spo2=92 methb=15 duration=30
! oxivitals model=five-wavelength
! oxicsvsink fields=time,spo2,spo2_uncertainty,methb,methb_uncertainty,cohb,cohb_uncertainty,chb,chb_uncertainty,status
