# Light as RTP packets and back. Between machines, udpsink and udpsrc go in the middle.
oxifilesrc location=light.csv
! oxitoaudio ! audioconvert dithering=none ! rtpL24pay
! rtpL24depay ! audioconvert ! oxifromaudio channels=660,905
! oxivitals
! oxicsvsink fields=time,spo2,pulse_rate,pi,status
