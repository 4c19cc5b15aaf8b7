package gen

// reservedWords are the identifiers that some generated file could not carry.
var reservedWords = []struct {
	fault string
	// anyCase is set for file names, whose case Windows and macOS ignore.
	anyCase bool
	words   string
}{
	{fault: "is a keyword in Go", words: `
		break case chan const continue default defer else fallthrough for func go goto if import
		interface map package range return select struct switch type var`},
	{fault: "is not a Go package that a program can import", words: `
		main init documentation internal testdata vendor C`},
	{fault: "is a keyword in C", words: `
		alignas alignof asm auto bool char constexpr do double enum extern false float inline int long
		nullptr register restrict short signed sizeof static static_assert thread_local true typedef
		typeof typeof_unqual union unsigned void volatile while`},
	{fault: "is a keyword in C++", words: `
		and and_eq bitand bitor catch char8_t char16_t char32_t class co_await co_return co_yield compl
		concept const_cast consteval constinit decltype delete dynamic_cast explicit export friend
		mutable namespace new noexcept not not_eq operator or or_eq private protected public
		reinterpret_cast requires static_cast template this throw try typeid typename using virtual
		wchar_t xor xor_eq`},
	{fault: "is a keyword in Verilog", words: `
		always assign automatic begin buf bufif0 bufif1 casex casez cell cmos config deassign defparam
		design disable edge end endcase endconfig endfunction endgenerate endmodule endprimitive
		endspecify endtable endtask event force forever fork function generate genvar highz0 highz1
		ifnone incdir include initial inout input instance integer join large liblist library
		localparam macromodule medium module nand negedge nmos nor noshowcancelled notif0 notif1 output
		parameter pmos posedge primitive pull0 pull1 pulldown pullup pulsestyle_ondetect
		pulsestyle_onevent rcmos real realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1
		scalared showcancelled small specify specparam strong0 strong1 supply0 supply1 table task time
		tran tranif0 tranif1 tri tri0 tri1 triand trior trireg use uwire vectored wait wand weak0 weak1
		wire wone wor wreal xnor`},
	{fault: "is a keyword in SystemVerilog", words: `
		accept_on alias always_comb always_ff always_latch assert assume before bind bins binsof bit
		byte chandle checker clocking constraint context cover covergroup coverpoint cross dist
		endchecker endclass endclocking endgroup endinterface endpackage endprogram endproperty
		endsequence eventually expect extends final first_match foreach forkjoin global iff ignore_bins
		illegal_bins implements implies inside interconnect intersect join_any join_none let local
		logic longint mailbox matches modport nettype nexttime null packed priority process program
		property pure rand randc randcase randomize randsequence ref reject_on s_always s_eventually
		s_nexttime s_until s_until_with semaphore sequence shortint shortreal soft solve std string
		strong super sync_accept_on sync_reject_on tagged throughout timeprecision timeunit unique
		unique0 until until_with untyped wait_order weak wildcard with within`},
	{fault: "is a port of the Verilog module, and Verilator rejects a module of that name", words: `
		clk rst cfg_address cfg_data cfg_write
		s_axis_tdata s_axis_tready s_axis_tvalid m_axis_tdata m_axis_tready m_axis_tuser m_axis_tvalid`},
	{fault: "would give a header that hides one of the C library's", anyCase: true, words: `
		alloca assert complex ctype endian errno features fenv float inttypes iso646 limits locale math
		setjmp signal stdalign stdarg stdatomic stdbit stdbool stdckdint stddef stdint stdio stdlib
		stdnoreturn string strings tgmath threads time uchar unistd wchar wctype`},
	{fault: "would give a C type <name>_t that the C library or CMSIS defines", words: `
		blkcnt blksize caddr char8 char16 char32 clock clockid cnd daddr dev div fenv fexcept float16
		float32 float64 fpos fsblkcnt fsfilcnt fsid gid id imaxdiv ino int8 int16 int32 int64 int_fast8
		int_fast16 int_fast32 int_fast64 int_least8 int_least16 int_least32 int_least64 intmax intptr
		key ldiv lldiv loff max_align mbstate mode mtx nlink off off64 pid pthread ptrdiff q7 q15 q31
		q63 quad sig sig_atomic siginfo sigset size socklen ssize stack suseconds thrd timer tss uid
		uint8 uint16 uint32 uint64 uint_fast8 uint_fast16 uint_fast32 uint_fast64 uint_least8
		uint_least16 uint_least32 uint_least64 uintmax uintptr useconds wctrans wint u_int8 u_int16 u_int32
		u_int64 u_quad pthread_attr pthread_barrier pthread_barrierattr pthread_cond pthread_condattr
		pthread_key pthread_mutex pthread_mutexattr pthread_once pthread_rwlock pthread_rwlockattr
		pthread_spinlock`},
	{fault: "is a device on Windows, not a file name", anyCase: true, words: `
		aux con nul prn com0 com1 com2 com3 com4 com5 com6 com7 com8 com9
		lpt0 lpt1 lpt2 lpt3 lpt4 lpt5 lpt6 lpt7 lpt8 lpt9`},
}

// goFileEndings, after an underscore, make a Go file a test or tie it to one
// system or processor. Go keeps retired and future ports in the list too.
const goFileEndings = `
	test
	aix android darwin dragonfly freebsd hurd illumos ios js linux nacl netbsd openbsd plan9 solaris
	wasip1 windows zos
	386 amd64 amd64p32 arm armbe arm64 arm64be loong64 mips mipsle mips64 mips64le mips64p32
	mips64p32le ppc ppc64 ppc64le riscv riscv64 s390 s390x sparc sparc64 wasm`
