# Whole counts of up to 23 bits as FLAC, without loss.
oxifilesrc location=light.csv
! oxitoaudio ! audioconvert dithering=none ! audio/x-raw,format=S24_32LE
! flacenc blocksize=256 ! filesink location=light.flac
