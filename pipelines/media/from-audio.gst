# Vitals from a WAV or FLAC file whose channels are red and infrared light.
filesrc location=light.flac ! decodebin
! audioconvert ! oxifromaudio channels=660,905
! oxivitals
! oxicsvsink fields=time,spo2,pulse_rate,pi,status
