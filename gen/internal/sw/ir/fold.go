package ir

// Add returns a + b. Like the other constructors it folds constants and drops
// terms that change nothing.
func Add(a, b Expr) Expr {
	x, constA := a.(Const)
	y, constB := b.(Const)
	switch {
	case constA && constB:
		return x + y
	case a == Const(0):
		return b
	case b == Const(0):
		return a
	}
	if positive, ok := negated(b); ok {
		return Binary{Minus, a, positive}
	}
	if positive, ok := negated(a); ok {
		return Binary{Minus, b, positive}
	}
	return Binary{Plus, a, b}
}

// negated returns −x if x is written with a leading minus sign.
func negated(x Expr) (Expr, bool) {
	switch x := x.(type) {
	case Const:
		return -x, x < 0
	case Binary:
		if k, ok := x.A.(Const); ok && x.Op == Times && k < 0 {
			return Mul(-k, x.B), true
		}
	}
	return nil, false
}

// Sub returns a − b.
func Sub(a, b Expr) Expr { return Add(a, Mul(Const(-1), b)) }

// Mul returns a·b, with a constant factor first.
func Mul(a, b Expr) Expr {
	x, constA := a.(Const)
	y, constB := b.(Const)
	switch {
	case constA && constB:
		return x * y
	case constB:
		return Mul(b, a)
	case a == Const(0):
		return a
	case a == Const(1):
		return b
	}
	return Binary{Times, a, b}
}

// Shift returns x shifted Left or Right.
func Shift(x Expr, direction Op, bits int) Expr {
	if bits == 0 {
		return x
	}
	return Binary{direction, x, Const(bits)}
}

// Grouped reports whether an operand of parent needs parentheses. Go and C rank
// shifts and masks differently, so those always get them.
func Grouped(parent Op, operand Expr, right bool) bool {
	inner, ok := operand.(Binary)
	if !ok {
		return false
	}
	sum := func(op Op) bool { return op == Plus || op == Minus }
	return !sum(parent) || inner.Op != Times && (right || !sum(inner.Op))
}

// Update returns the operator and operand of an assignment such as x += y.
func (s Set) Update() (Op, Expr) {
	if b, ok := s.X.(Binary); ok && b.A == s.Target {
		return b.Op, b.B
	}
	return "", s.X
}
