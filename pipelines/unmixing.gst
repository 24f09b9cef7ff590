# CO-oximetry without training, from the extinction spectra and the sensor's profile.
oxitestsrc sensor=five-wavelength spo2=92 methb=15 cohb=20 chb=11 duration=30
! oxilowpass ! oxiblocksplit ! oxiratio ! oxisnrgate
! oxiunmix sensor=five-wavelength
! oxicsvsink fields=time,spo2,spo2_fractional,methb,cohb,cohb_uncertainty,chb,cao2,status
