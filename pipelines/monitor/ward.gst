# Three beds on one page, at http://127.0.0.1:8080/.
oxitestsrc is-live=true seed=1 ! oxivitals ! oxialarm ! oximonitorsink port=8080 bed=Bed-1
oxitestsrc is-live=true seed=2 spo2=84 ! oxivitals ! oxialarm ! oximonitorsink port=8080 bed=Bed-2
oxitestsrc is-live=true seed=3 pulse-rate=140 ! oxivitals ! oxialarm profile=neonatal
! oximonitorsink port=8080 bed=Cot-3
