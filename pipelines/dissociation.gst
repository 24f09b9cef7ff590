# The whole procedure of Burk and Orr, on a simulated patient at altitude whose hidden curve has a
# P50 of 32 mmHg, an n of 2.5 and a K of 0.99. It prints a row for each second. With lowest-spo2=92
# the protocol is aborted, and the run ends in an error.
oxitestsrc name=patient lungs=true p50=32 hill-n=2.5 hill-k=0.99 barometric=640 breath-rate=10
  analyser-delay=2 circulation-delay=20 rate=100 duration=1020
! oxidissociation armed=true valve=patient flows=0,0.3,0.6,1,1.5,2.5,4,6 lowest-spo2=85
  barometric=640 delay=2 regression="oxiunmix sensor=two-wavelength"
! oxicsvsink
  fields=time,protocol_state,protocol_flow,spo2,po2,pairs,p50,p50_low,p50_high,hill_n,hill_k,plateau_margin,target_po2,target_flow,status
