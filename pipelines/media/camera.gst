# The pulse of a fingertip that covers a camera.
v4l2src
! videoconvert ! oxicamera
! oxivitals
! oxicsvsink fields=time,pulse_rate,status
