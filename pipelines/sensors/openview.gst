# Protocentral's AFE4490 board, or a HealthyPi 4 or 5.
oxisensorsrc device=/dev/ttyACM0 protocol=openview
! oxivitals
! oxicsvsink fields=time,spo2,pulse_rate,pi,status
