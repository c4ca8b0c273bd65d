; The host that an executable carries: the C library's heap, and its standard streams.
; `executable.rs` adds the texts and the two sizes of the stack.

@rocsmith_budget = external hidden global [2 x i64]
@rocsmith_entries = external hidden constant [1 x ptr]
@exit_status = private global i32 0

declare noalias ptr @malloc(i64)
declare void @free(ptr)
declare i64 @strlen(ptr)
declare i64 @write(i32, ptr, i64)
declare void @exit(i32) noreturn
declare i32 @pthread_attr_init(ptr)
declare i32 @pthread_attr_setstacksize(ptr, i64)
declare i32 @pthread_create(ptr, ptr, ptr, ptr)
declare i32 @pthread_join(ptr, ptr)
declare ptr @llvm.frameaddress.p0(i32)

; The program runs on a thread of its own, so that we choose the size of its stack.
define i32 @main() {
  %attributes = alloca [128 x i8], align 16
  %handle = alloca ptr
  %size = load i64, ptr @STACK_SIZE
  call i32 @pthread_attr_init(ptr %attributes)
  call i32 @pthread_attr_setstacksize(ptr %attributes, i64 %size)
  %error = call i32 @pthread_create(ptr %handle, ptr %attributes, ptr @run_main, ptr null)
  %started = icmp eq i32 %error, 0
  br i1 %started, label %wait, label %failed
wait:
  %thread = load ptr, ptr %handle
  call i32 @pthread_join(ptr %thread, ptr null)
  %status = load i32, ptr @exit_status
  ret i32 %status
failed:
  call void @fail(ptr @OUT_OF_MEMORY)
  unreachable
}

define private ptr @run_main(ptr %unused) {
  %frame = call ptr @llvm.frameaddress.p0(i32 0)
  %usable = load i64, ptr @USABLE_STACK
  %down = sub i64 0, %usable
  %limit = getelementptr i8, ptr %frame, i64 %down
  store ptr %limit, ptr getelementptr (i64, ptr @rocsmith_budget, i64 1)
  %entry = load ptr, ptr @rocsmith_entries
  call void %entry()
  ret ptr null
}

define linkonce_odr hidden ptr @rocsmith_alloc(i64 %size) nounwind {
  %block = call ptr @malloc(i64 %size)
  %none = icmp eq ptr %block, null
  br i1 %none, label %failed, label %done
done:
  ret ptr %block
failed:
  call void @fail(ptr @OUT_OF_MEMORY)
  unreachable
}

define linkonce_odr hidden void @rocsmith_free(ptr %block) nounwind {
  call void @free(ptr %block)
  ret void
}

define linkonce_odr hidden void @rocsmith_log(i64 %kind, ptr %text, i64 %len) nounwind noinline {
  switch i64 %kind, label %expect_failed [ i64 0, label %line  i64 1, label %dbg ]
dbg:
  call void @write_text(i32 2, ptr @DBG)
  br label %line
expect_failed:
  store i32 1, ptr @exit_status
  call void @write_text(i32 2, ptr @EXPECT_FAILED)
  br label %line
line:
  %stream = phi i32 [ 1, %0 ], [ 2, %dbg ], [ 2, %expect_failed ]
  call void @write_all(i32 %stream, ptr %text, i64 %len)
  call void @write_text(i32 %stream, ptr @NEWLINE)
  ret void
}

define linkonce_odr hidden void @rocsmith_crash(ptr %text, i64 %len) nounwind noreturn cold noinline {
  call void @write_text(i32 2, ptr @CRASH)
  call void @write_all(i32 2, ptr %text, i64 %len)
  call void @fail(ptr @NEWLINE)
  unreachable
}

define linkonce_odr hidden void @rocsmith_halt(i64 %reason) nounwind noreturn cold noinline {
  %too_deep = icmp eq i64 %reason, 1
  %text = select i1 %too_deep, ptr @OUT_OF_STACK, ptr @UNREACHABLE
  call void @fail(ptr %text)
  unreachable
}

define private void @fail(ptr %text) nounwind noreturn cold noinline {
  call void @write_text(i32 2, ptr %text)
  call void @exit(i32 1)
  unreachable
}

define private void @write_text(i32 %stream, ptr %text) nounwind {
  %len = call i64 @strlen(ptr %text)
  call void @write_all(i32 %stream, ptr %text, i64 %len)
  ret void
}

; Writes until all is written, or there is an error.
define private void @write_all(i32 %stream, ptr %text, i64 %len) nounwind {
  br label %test
test:
  %done = phi i64 [ 0, %0 ], [ %further, %more ]
  %left = sub i64 %len, %done
  %finished = icmp eq i64 %left, 0
  br i1 %finished, label %end, label %more
more:
  %rest = getelementptr i8, ptr %text, i64 %done
  %written = call i64 @write(i32 %stream, ptr %rest, i64 %left)
  %further = add i64 %done, %written
  %progress = icmp sgt i64 %written, 0
  br i1 %progress, label %test, label %end
end:
  ret void
}
