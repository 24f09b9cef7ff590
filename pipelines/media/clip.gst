# The pulse in a phone's clip of a fingertip.
filesrc location=clip.mp4 ! decodebin
! videoconvert ! oxicamera
! oxivitals
! oxicsvsink fields=time,pulse_rate,status
