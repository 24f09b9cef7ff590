# Shows live vitals, and keeps the raw light. Put oxisensorsrc in the simulator's place.
oxitestsrc is-live=true
! tee name=light
light. ! queue ! oxiedfsink location=light.bdf
light. ! queue ! oxivitals
! oxicsvsink fields=time,spo2,pulse_rate,pi,status
