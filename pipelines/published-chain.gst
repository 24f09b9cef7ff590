# The chain of Gewiß 2019, stage by stage, written as JSON Lines.
oxitestsrc duration=30
! oxilowpass cutoff=15
! oxiblocksplit duration=13.65 hop=1
! oxiratioderivative
! oxisnrgate
! oxipulserate
! oxiregression
! oxijsonsink
