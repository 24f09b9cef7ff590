# The SpO2 and pulse of an oximeter with Bluetooth's Pulse Oximeter Service, once a second.
oxisensorsrc device=ble:00:A0:50:12:34:56
! oxiaverage
! oxicsvsink fields=time,spo2,pulse_rate,status
