module example.com/gsm

go 1.26.0
