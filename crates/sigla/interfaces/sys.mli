val argv : string array
val executable_name : string
val os_type : string
val ocaml_version : string
val unix : bool
val win32 : bool
val cygwin : bool
val big_endian : bool
val word_size : int
val int_size : int
val max_string_length : int
val max_array_length : int
val max_floatarray_length : int
val interactive : bool ref
type backend_type = Native | Bytecode | Other of string
val backend_type : backend_type
val runtime_variant : unit -> string
val runtime_parameters : unit -> string
val getcwd : unit -> string
val enable_runtime_warnings : bool -> unit
val catch_break : bool -> unit
val runtime_warnings_enabled : unit -> bool
val opaque_identity : 'a -> 'a
val time : unit -> float

val command : string -> int
val getenv : string -> string
val getenv_opt : string -> string option
val file_exists : string -> bool
val is_directory : string -> bool
val remove : string -> unit
val chdir : string -> unit
val rmdir : string -> unit
val mkdir : string -> int -> unit
val rename : string -> string -> unit
val readdir : string -> string array

exception Break
type signal_behavior = Signal_default | Signal_ignore | Signal_handle of (int -> unit)
val signal : int -> signal_behavior -> signal_behavior
val set_signal : int -> signal_behavior -> unit
val sigabrt : int
val sigalrm : int
val sigbus : int
val sigchld : int
val sigcont : int
val sigfpe : int
val sighup : int
val sigill : int
val sigint : int
val sigkill : int
val sigpipe : int
val sigpoll : int
val sigprof : int
val sigquit : int
val sigsegv : int
val sigstop : int
val sigsys : int
val sigterm : int
val sigtrap : int
val sigtstp : int
val sigttin : int
val sigttou : int
val sigurg : int
val sigusr1 : int
val sigusr2 : int
val sigvtalrm : int
val sigxcpu : int
val sigxfsz : int

module Immediate64 : sig
  module type Non_immediate = sig type t end
  module type Immediate = sig type t [@@immediate] end
  module Make (Immediate : Immediate) (Non_immediate : Non_immediate) : sig
    type t [@@immediate64]
    type 'a repr = Immediate : Immediate.t repr | Non_immediate : Non_immediate.t repr
    val repr : t repr
  end
end
