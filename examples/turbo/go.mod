module example.com/turbo

go 1.26.0
