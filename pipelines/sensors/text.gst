# An Arduino sketch that prints a line for each sample, such as "R[100000] IR[120000]".
oxisensorsrc device=/dev/ttyACM0 protocol=text
! oxivitals
! oxicsvsink fields=time,spo2,pulse_rate,pi,status
