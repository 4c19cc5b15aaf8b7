CSE_GEN ?= cse-gen
CFLAGS ?= -O2 -Wall -Wextra

build/receiver: main.c build/link/c/link.c build/link/c/link.h
	$(CC) $(CFLAGS) -Ibuild/link/c -o $@ $(filter %.c,$^)

# cse-gen leaves unchanged files alone, so only design.json is touched, and
# the compiler runs only when the C has changed.
build/link/c/link.c build/link/c/link.h: build/link/design.json ;
build/link/design.json: link.yaml
	$(CSE_GEN) $< -q -o build/link --depfile build/link.d
	touch $@

-include build/link.d
