# A recording as a film of the monitor.
oxifilesrc location=light.csv ! oxivitals ! oxialarm ! oxirender
! videoconvert ! vp8enc deadline=1 ! webmmux ! filesink location=monitor.webm
