# Red and infrared light on the two inputs of a DC-coupled sound card.
autoaudiosrc
! audioconvert ! audioresample ! audio/x-raw,rate=200,channels=2
! oxifromaudio channels=660,905
! oxivitals
! oxicsvsink fields=time,spo2,pulse_rate,pi,status
