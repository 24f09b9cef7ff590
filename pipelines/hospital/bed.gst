# A bed that publishes its readings, alarms and waveform, for station.gst.
oxitestsrc is-live=true ! oxivitals duration=8 ! oxialarm
! oximqttsink host=localhost bed=Bed-1 waveform=true
