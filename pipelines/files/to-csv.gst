# Any recording as a table of samples.
oxifilesrc location=light.bdf
! oxicsvsink
