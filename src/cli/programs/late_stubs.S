// For x86-64; cmake/LateLibraries.cmake says why. A stub jumps to the address in its LateFunction,
// which at first is that of find_and_jump.

.macro late_function name, library
  .data
  .balign 8
1:.quad find_and_jump, 2f, 3f
2:.asciz "\name"
3:.asciz "\library"
  .text
  .globl \name
  .hidden \name
  .type \name, @function
\name:
  lea 1b(%rip), %r11
  jmp *(%r11)
.endm

#include "late_functions.inc"

// Keeps every register that may hold an argument, and the stack, as the caller left them.
  .text
find_and_jump:
  .cfi_startproc
  .irp register, rax, rdi, rsi, rdx, rcx, r8, r9
    push %\register
    .cfi_adjust_cfa_offset 8
  .endr
  sub $128, %rsp
  .cfi_adjust_cfa_offset 128
  .irp number, 0, 1, 2, 3, 4, 5, 6, 7
    movups %xmm\number, 16 * \number(%rsp)
  .endr
  mov %r11, %rdi
  call vorojoin_find_late_function@PLT
  mov %rax, %r11
  .irp number, 0, 1, 2, 3, 4, 5, 6, 7
    movups 16 * \number(%rsp), %xmm\number
  .endr
  add $128, %rsp
  .cfi_adjust_cfa_offset -128
  .irp register, r9, r8, rcx, rdx, rsi, rdi, rax
    pop %\register
    .cfi_adjust_cfa_offset -8
  .endr
  jmp *%r11
  .cfi_endproc

  .section .note.GNU-stack, "", @progbits
