//go:build !amd64 || !gc || purego

package vector

func assembly() []kernels { return nil }
