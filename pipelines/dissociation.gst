# The whole procedure of Burk and Orr, on a simulated patient at altitude whose hidden curve has a
# P50 of 32 mmHg, an n of 2.5 and a K of 0.99. It prints a row for each level.
#
# The valve is driven from the source's own thread, with no queue between, so it acts within 0.1 s
# and every run is the same.
oxitestsrc name=patient lungs=true p50=32 hill-n=2.5 hill-k=0.99 barometric=640 breath-rate=10
  analyser-delay=2 circulation-delay=20 rate=100 duration=1100
! tee name=signals

signals. ! oxilowpass ! oxiblocksplit ! oxiratio ! oxisnrgate ! oxiunmix sensor=two-wavelength
! tee name=vitals
signals. ! oxiendtidal delay=2 ! tee name=breaths

oxioxygensink name=oxygen armed=true valve=patient flows=0,0.3,0.6,1,1.5,2.5,4,6 lowest-spo2=85
vitals. ! oxygen.sink
breaths. ! oxygen.breath

vitals. ! queue max-size-time=0 ! oximerge name=merge
breaths. ! queue max-size-time=0 ! merge.
merge. ! oxisteadypairs ! oxiodcfit barometric=640
! oxicsvsink fields=time,po2,spo2,pairs,p50,p50_low,p50_high,hill_n,hill_k,plateau_po2,target_po2,status
