; The host that an executable carries: the C library's heap, and its standard streams.
; `executable.rs` adds the texts and the two sizes of the stack.

@rocsmith_budget = external hidden global [2 x i64]
@rocsmith_entries = external hidden constant [1 x ptr]
@exit_status = private global i32 0
@free_lists = private global [16 x ptr] zeroinitializer

declare noalias ptr @malloc(i64)
declare void @free(ptr)
declare i64 @strlen(ptr)
declare i64 @write(i32, ptr, i64)
declare ptr @__errno_location()
declare void @exit(i32) noreturn
declare i32 @pthread_attr_init(ptr)
declare i32 @pthread_attr_setstacksize(ptr, i64)
declare i32 @pthread_create(ptr, ptr, ptr, ptr)
declare i32 @pthread_join(ptr, ptr)
declare ptr @llvm.frameaddress.p0(i32)
declare i64 @llvm.uadd.sat.i64(i64, i64)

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
  call void @fail(ptr @NO_THREAD)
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

; A block follows a header of 16 bytes, which holds its size in such units. Small blocks that are
; freed wait in one list for each size, linked through the header's second word.
define linkonce_odr hidden noalias ptr @rocsmith_alloc(i64 %size) #0 allockind("alloc,uninitialized") allocsize(0) {
  %padded = call i64 @llvm.uadd.sat.i64(i64 %size, i64 31)
  %units = lshr i64 %padded, 4
  %small = icmp ult i64 %units, 16
  br i1 %small, label %look, label %fresh
look:
  %list = getelementptr ptr, ptr @free_lists, i64 %units
  %first = load ptr, ptr %list
  %empty = icmp eq ptr %first, null
  br i1 %empty, label %fresh, label %reuse
reuse:
  %link = getelementptr i8, ptr %first, i64 8
  %second = load ptr, ptr %link
  store ptr %second, ptr %list
  %reused = getelementptr i8, ptr %first, i64 16
  ret ptr %reused
fresh:
  %bytes = shl i64 %units, 4
  %header = call ptr @malloc(i64 %bytes)
  %none = icmp eq ptr %header, null
  br i1 %none, label %failed, label %done
done:
  store i64 %units, ptr %header
  %block = getelementptr i8, ptr %header, i64 16
  ret ptr %block
failed:
  call void @fail(ptr @OUT_OF_MEMORY)
  unreachable
}

define linkonce_odr hidden void @rocsmith_free(ptr allocptr %block) #0 allockind("free") {
  %header = getelementptr i8, ptr %block, i64 -16
  %units = load i64, ptr %header
  %small = icmp ult i64 %units, 16
  br i1 %small, label %keep, label %release
keep:
  %list = getelementptr ptr, ptr @free_lists, i64 %units
  %first = load ptr, ptr %list
  %link = getelementptr i8, ptr %header, i64 8
  store ptr %first, ptr %link
  store ptr %header, ptr %list
  ret void
release:
  call void @free(ptr %header)
  ret void
}

; Known as an allocator, and kept whole, so that LLVM can remove a block that never escapes.
attributes #0 = { nounwind noinline "alloc-family"="rocsmith" }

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

; Writes until all is written. An error ends the program, unless it is EINTR or EAGAIN.
define private void @write_all(i32 %stream, ptr %text, i64 %len) nounwind {
  br label %test
test:
  %done = phi i64 [ 0, %0 ], [ %further, %more ], [ %done, %again ]
  %left = sub i64 %len, %done
  %finished = icmp eq i64 %left, 0
  br i1 %finished, label %end, label %more
more:
  %rest = getelementptr i8, ptr %text, i64 %done
  %written = call i64 @write(i32 %stream, ptr %rest, i64 %left)
  %further = add i64 %done, %written
  switch i64 %written, label %test [ i64 -1, label %error  i64 0, label %failed ]
error:
  %place = call ptr @__errno_location()
  %errno = load i32, ptr %place
  switch i32 %errno, label %failed [ i32 4, label %again  i32 11, label %again ]
again:
  br label %test
failed:
  %size = call i64 @strlen(ptr @CANNOT_WRITE)
  call i64 @write(i32 2, ptr @CANNOT_WRITE, i64 %size)
  call void @exit(i32 1)
  unreachable
end:
  ret void
}
