# Live vitals from the simulator, once a second after the first block.
oxitestsrc is-live=true ! oxivitals duration=8 ! oxicsvsink fields=time,spo2,pulse_rate,pi,status
