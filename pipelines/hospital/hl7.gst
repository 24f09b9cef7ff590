# HL7 v2 results over MLLP, each minute, with the alarms' limits and state.
oxitestsrc is-live=true ! oxivitals ! oxialarm
! oxihl7sink host=localhost port=2575 patient=TEST1 facility=WARD unit=ICU bed=1
