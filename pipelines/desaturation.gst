# Six simulated minutes, stepping down to 70 % and back, at full speed.
oxitestsrc scenario=desaturation duration=360 ! oxivitals ! oxicsvsink fields=time,spo2,pulse_rate,pi,status
