// Package ir is the small language in which the arithmetic of a detector is
// written once. The Go, C and vector back ends only print it.
package ir

// Type names a value's role. Each back end gives it a width.
type Type string

// The types.
const (
	Sum      Type = "accumulator"
	Metric   Type = "metric"
	Survivor Type = "survivor" // unsigned
	Pair     Type = "pair"     // a Survivor above an unsigned Metric
	LowHalf  Type = "uint32"
	Sample   Type = "int16"
	Decision Type = "uint8"
	LLR      Type = "int8"
)

// Op is a binary operator, spelt as in Go and C. The left side of a shift is
// never negative.
type Op string

// The operators.
const (
	Plus  Op = "+"
	Minus Op = "-"
	Times Op = "*"
	Left  Op = "<<"
	Right Op = ">>"
	Mask  Op = "&"
)

// Expr is a value. Expressions have no side effects and compare with ==.
type Expr interface{ expr() }

// Const is an integer, which takes the type of its context.
type Const int64

// Var is a local variable, a parameter or a loop index.
type Var string

// Element is Array[Index].
type Element struct {
	Array Array
	Index Expr
}

// Binary is A Op B.
type Binary struct {
	Op   Op
	A, B Expr
}

// Cast converts a value that fits Type, or cuts one to an unsigned Type.
type Cast struct {
	Type Type
	X    Expr
}

func (Const) expr()   {}
func (Var) expr()     {}
func (Element) expr() {}
func (Binary) expr()  {}
func (Cast) expr()    {}

// Array is a parameter, a Table, or a field behind the pointer Owner.
type Array struct {
	Owner, Name string
	// Row is the first index of an array that has two, or nil.
	Row Expr
	// Static is set for a Table.
	Static bool
}

// At returns the element at an index.
func (a Array) At(index Expr) Element { return Element{a, index} }

// Table is a constant array of the Metric type.
type Table struct {
	Name, Doc string
	Values    []int64
}

// Stmt is a statement.
type Stmt interface{ stmt() }

// Comment starts a paragraph.
type Comment string

// Let declares a variable.
type Let struct {
	Name Var
	Type Type
	X    Expr
}

// Set assigns to a Var or an Element.
type Set struct{ Target, X Expr }

// IfLess makes its assignments where A < B. No assignment reads the target of
// another, so that all can be conditional moves.
type IfLess struct {
	A, B Expr
	Then []Set
}

// For runs Body for each Index in [From, To), from the top if Down is set.
type For struct {
	Index    Var
	From, To Expr
	Down     bool
	Body     []Stmt
}

func (Comment) stmt() {}
func (Let) stmt()     {}
func (Set) stmt()     {}
func (IfLess) stmt()  {}
func (For) stmt()     {}

// Extreme returns "min" or "max" if the assignment takes that of A and B.
func (s IfLess) Extreme(set Set) string {
	switch set {
	case Set{s.B, s.A}:
		return "min"
	case Set{s.A, s.B}:
		return "max"
	}
	return ""
}
