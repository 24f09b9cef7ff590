# Observations for a FHIR server, each minute. Across a network, use https and token-file.
oxitestsrc is-live=true ! oxivitals ! oxibreathrate
! oxifhirsink url=http://localhost:8090/fhir patient=example
