package golang

import "github.com/dave/jennifer/jen"

// multiline is a composite literal with a line for each element.
var multiline = jen.Options{Open: "{", Close: "}", Separator: ",", Multi: true}

// declare starts a declaration under its doc comment.
func declare(f *jen.File, doc ...string) *jen.Statement {
	f.Line()
	for _, line := range doc {
		f.Comment(line)
	}
	return f.Null()
}

// detectorMethod starts a method with the receiver d.
func detectorMethod(f *jen.File, name string, doc ...string) *jen.Statement {
	return declare(f, doc...).Func().Params(pointer("d", "Detector")).Id(name)
}

// vectorMethod starts a method with the receiver v.
func vectorMethod(f *jen.File, name string, doc ...string) *jen.Statement {
	return declare(f, doc...).Func().Params(pointer("v", "vectorUnit")).Id(name)
}

// pointer declares a parameter.
func pointer(name, typeName string) *jen.Statement { return jen.Id(name).Op("*").Id(typeName) }

// selector returns first.fields[0].fields[1] and so on.
func selector(first string, fields ...string) *jen.Statement {
	s := jen.Id(first)
	for _, field := range fields {
		s.Dot(field)
	}
	return s
}

// identifiers returns a list of names, as arguments or as parameters of one type.
func identifiers(names ...string) *jen.Statement {
	return jen.ListFunc(func(g *jen.Group) {
		for _, name := range names {
			g.Id(name)
		}
	})
}

func address(x jen.Code) *jen.Statement { return jen.Op("&").Add(x) }

func times(a, b string) *jen.Statement { return jen.Id(a).Op("*").Id(b) }

func constant(g *jen.Group, name string, value int) *jen.Statement {
	return g.Id(name).Op("=").Lit(value)
}

// literal returns an integer as an untyped constant. Where the tool's own int is
// too narrow for that, the value can only be meant for an int64.
func literal(x int64) *jen.Statement {
	if int64(int(x)) != x {
		return jen.Lit(x)
	}
	return jen.Lit(int(x))
}

func signedType(bits int) *jen.Statement {
	return map[int]*jen.Statement{8: jen.Int8(), 16: jen.Int16(), 32: jen.Int32(), 64: jen.Int64()}[bits]
}

func unsignedType(bits int) *jen.Statement {
	return map[int]*jen.Statement{8: jen.Uint8(), 16: jen.Uint16(), 32: jen.Uint32(), 64: jen.Uint64()}[bits]
}
