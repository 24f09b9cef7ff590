# A central station: every bed at the broker, on one page at http://127.0.0.1:8080/.
oximqttsrc host=localhost ! oximonitorsink port=8080
