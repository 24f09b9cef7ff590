# A simulated ECMO circuit whose blood is diluted from 12 to 7 g/dl after 100 s, with a bubble at
# 50 s, which alarms. Give oxiecmo weight=1 to see the error without the correction.
oxitubesrc svo2=65 swing=20 chb=12 diluted-chb=7 dilute-at=100 bubble-at=50 duration=200
! oxiabsorbance references=simulated-tube
! oxiecmo model=simulated-tube
! oxialarm
! oxicsvsink fields=time,true_svo2,svo2,true_chb,concentration_weight,reference_fault,alarm,status
