# A monitor in a window.
oxitestsrc is-live=true ! tee name=light
light. ! monitor.waveform
light. ! oxivitals duration=8 ! oxialarm ! oxirender name=monitor
! videoconvert ! autovideosink
