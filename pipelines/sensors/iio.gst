# The first MAX30100, MAX30102, AFE4403 or AFE4404 that the kernel has a driver for.
oxisensorsrc protocol=iio
! oxivitals
! oxicsvsink fields=time,spo2,pulse_rate,pi,status
