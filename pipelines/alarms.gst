# A simulated patient at 84 %, who raises an alarm of medium priority.
oxitestsrc spo2=84 duration=40 ! oxivitals
! oxialarm profile=adult
! oxicsvsink fields=time,spo2,alarm,alarm_spo2,status
