# The SpO2 and pulse that an older Contec CMS50D+ shows, once a second.
oxisensorsrc device=/dev/ttyACM0 protocol=cms50
! oxiaverage
! oxicsvsink fields=time,spo2,pulse_rate,status
