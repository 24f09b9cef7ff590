# The SpO2 and pulse that a BerryMed oximeter shows, once a second.
oxisensorsrc device=/dev/ttyACM0 protocol=bci
! oxiaverage
! oxicsvsink fields=time,spo2,pulse_rate,status
