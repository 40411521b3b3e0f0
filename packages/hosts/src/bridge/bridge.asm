; The plugbus bridge: boots from a floppy, and serves port and memory accesses on a COM port.
; It needs an 8086, 64 KiB of RAM and an 8250. protocol.ts describes the frames that it exchanges.
; After a change, `npm run assemble` in this package writes the bytes to program.ts.
;
; Interrupts stay off, and the UART is polled. An 8250 holds a single byte, and at 115,200 baud a
; 4.77 MHz 8088 has 415 cycles to fetch it, so a frame is only stored while it arrives. The other
; side sends nothing more until it has the reply.

        cpu     8086
        bits    16
        org     0x7c00

VERSION         equ 1
SECTORS         equ 2                   ; the length of this program
BUFFER_SIZE     equ 1024

FRAME_END       equ 0xc0                ; SLIP, RFC 1055
ESCAPE          equ 0xdb
ESCAPED_END     equ 0xdc
ESCAPED_ESCAPE  equ 0xdd

HELLO           equ 'H'
RUN             equ 'R'
WELCOME         equ 'w'
RESULTS         equ 'r'
REFUSED         equ 'x'
HEADER_SIZE     equ 3                   ; the kind of frame, and its sequence number
CRC_SIZE        equ 4

IER             equ 1                   ; the UART's registers
FCR             equ 2
LCR             equ 3
MCR             equ 4
LSR             equ 5
DATA_READY      equ 0x01
ROOM_TO_SEND    equ 0x20

TIMER_COUNT     equ 0x40                ; channel 0 of the 8253, which counts at 1,193,182 Hz
TIMER_CONTROL   equ 0x43
FLOPPY_MOTORS   equ 0x3f2

%define OPERAND_32 db 0x66              ; makes the next instruction 32 bits wide on a 386

; ---- The boot sector ----------------------------------------------------------------------------

        jmp     short boot
        nop
        times 62 - ($ - $$) db 0        ; floppy.ts writes the FAT parameter block here,
uart:   dw      0                       ; the UART's first port,
divisor: dw     0                       ; 115,200 divided by the baud rate,
setting: times 24 db 0                  ; and both in words, such as "COM1 at 9600 baud"

boot:   cli
        xor     ax, ax
        mov     ds, ax
        mov     es, ax
        mov     ss, ax
        mov     sp, 0x7c00
        sti
        cld
        jmp     0:.load                 ; some BIOSes enter at 07c0:0000

.load:  mov     bp, 5                   ; a read can fail while the motor comes up to speed
.retry: mov     ax, 0x0200 + SECTORS - 1
        mov     bx, second_sector
        mov     cx, 2                   ; cylinder 0, sector 2; DL is still the boot drive
        mov     dh, 0
        push    dx
        int     0x13
        pop     dx
        jnc     start
        mov     ah, 0
        int     0x13
        dec     bp
        jnz     .retry
        mov     si, disk_error
fail:   call    print
.halt:  hlt
        jmp     .halt

start:  mov     si, banner
        call    print
        mov     si, setting
        call    print
        mov     dx, [uart]
        add     dx, LCR
        mov     al, 0x80                ; select the divisor, and see whether a UART is there
        out     dx, al
        in      al, dx
        mov     si, no_uart
        cmp     al, 0x80
        jne     fail
        mov     si, ready
        call    print

        cli
        mov     dx, FLOPPY_MOTORS       ; the BIOS would stop the motor from its timer interrupt
        mov     al, 0x0c
        out     dx, al
        mov     al, 0x34                ; mode 2 counts down by one, from 65,536
        out     TIMER_CONTROL, al
        mov     al, 0
        out     TIMER_COUNT, al
        out     TIMER_COUNT, al
        call    set_up_uart
        call    make_crc_table
        mov     byte [has_session], 0
        jmp     serve

; Prints the text at SI, which ends with a zero.
print:  lodsb
        test    al, al
        jz      .done
        mov     ah, 0x0e
        mov     bx, 7
        int     0x10
        jmp     print
.done:  ret

; 8 data bits, no parity, 1 stop bit. The divisor must have been selected.
set_up_uart:
        mov     dx, [uart]
        mov     ax, [divisor]
        out     dx, al
        inc     dx
        mov     al, ah
        out     dx, al
        add     dx, LCR - IER
        mov     al, 0x03
        out     dx, al
        add     dx, MCR - LCR           ; the same value raises DTR and RTS
        out     dx, al
        sub     dx, MCR - IER
        mov     al, 0
        out     dx, al
        add     dx, FCR - IER
        mov     al, 0x07
        out     dx, al
        in      al, dx
        cmp     al, 0xc0                ; only a 16550A sets both bits; a 16550's FIFO is faulty
        jae     .done
        mov     al, 0
        out     dx, al
.done:  ret

; The table of CRC-32 as zlib computes it: four bytes for each value of a byte.
make_crc_table:
        mov     di, crc_table
        xor     bx, bx
.entry: mov     ax, bx
        xor     dx, dx
        mov     cx, 8
.bit:   shr     dx, 1
        rcr     ax, 1
        jnc     .next
        xor     dx, 0xedb8
        xor     ax, 0x8320
.next:  loop    .bit
        stosw
        xchg    ax, dx
        stosw
        inc     bl
        jnz     .entry
        ret

banner:     db  13, 10, "plugbus bridge on ", 0
ready:      db  ": ready.", 13, 10, "Switch the PC off or reset it when you are done.", 13, 10, 0
no_uart:    db  ": there is no such port.", 13, 10, 0
disk_error: db  "plugbus bridge: cannot read the disk.", 13, 10, 0

        times 510 - ($ - $$) db 0
        dw      0xaa55

; ---- Frames -------------------------------------------------------------------------------------

second_sector:
serve:  mov     di, request
        mov     dx, [uart]
        add     dx, LSR
.byte:  call    receive
        cmp     al, FRAME_END
        je      .check
        cmp     al, ESCAPE
        jne     .store
        call    receive
        cmp     al, FRAME_END
        je      serve
        cmp     al, ESCAPED_END
        mov     al, FRAME_END
        je      .store
        mov     al, ESCAPE
.store: stosb
        cmp     di, request + BUFFER_SIZE
        jb      .byte
        jmp     serve

        ; A damaged frame gets no reply, and the other side sends it again.
.check: sub     di, CRC_SIZE
        cmp     di, request + HEADER_SIZE
        jb      serve
        mov     si, request
        call    crc
        cmp     ax, [di]
        jne     serve
        cmp     dx, [di + 2]
        jne     serve

        mov     bp, di                  ; the end of the operations
        mov     si, request + HEADER_SIZE
        mov     di, reply + HEADER_SIZE
        mov     ax, [request + 1]
        cmp     byte [request], HELLO
        je      .hello
        cmp     byte [request], RUN
        jne     serve
        cmp     byte [has_session], 0
        je      refuse
        sub     ax, [reply + 1]
        jz      send_reply              ; its reply was lost: repeat that, and run nothing twice
        dec     ax
        jnz     refuse
        jmp     next_operation

.hello: mov     byte [has_session], 1
        mov     al, VERSION
        stosb
        mov     ax, 0x7000              ; flags 12 to 15 stay set on an 8086, and clear on a 286
        push    ax
        popf
        pushf
        pop     ax
        and     ah, 0xf0
        cmp     ah, 0x70
        mov     al, 32
        je      .width
        mov     al, 16
.width: stosb
        mov     ax, [uart]
        stosw
        mov     al, WELCOME
        jmp     finish_reply

refuse: mov     byte [has_session], 0
        mov     al, REFUSED

; Completes the reply of kind AL, whose data ends at DI.
finish_reply:
        mov     [reply], al
        mov     ax, [request + 1]
        mov     [reply + 1], ax
        mov     si, reply
        call    crc
        stosw
        xchg    ax, dx
        stosw
        mov     [reply_end], di

send_reply:
        mov     si, reply
        mov     dx, [uart]
        add     dx, LSR
        mov     ah, FRAME_END
        call    send
.byte:  lodsb
        mov     ah, al
        mov     bl, ESCAPED_END
        cmp     al, FRAME_END
        je      .escape
        mov     bl, ESCAPED_ESCAPE
        cmp     al, ESCAPE
        jne     .send
.escape: mov    ah, ESCAPE
        call    send
        mov     ah, bl
.send:  call    send
        cmp     si, [reply_end]
        jb      .byte
        mov     ah, FRAME_END
        call    send
        jmp     serve

; Waits for a byte and returns it in AL. DX is the line status register.
receive: in     al, dx
        test    al, DATA_READY
        jz      receive
        sub     dx, LSR
        in      al, dx
        add     dx, LSR
        ret

; Sends AH. DX is the line status register.
send:   in      al, dx
        test    al, ROOM_TO_SEND
        jz      send
        sub     dx, LSR
        mov     al, ah
        out     dx, al
        add     dx, LSR
        ret

; Returns in DX:AX the CRC-32 of the bytes from SI up to DI.
crc:    mov     ax, 0xffff
        mov     dx, ax
.byte:  xor     al, [si]
        inc     si
        mov     bl, al
        mov     bh, 0
        shl     bx, 1
        shl     bx, 1
        mov     al, ah
        mov     ah, dl
        mov     dl, dh
        mov     dh, 0
        xor     ax, [crc_table + bx]
        xor     dx, [crc_table + bx + 2]
        cmp     si, di
        jb      .byte
        not     ax
        not     dx
        ret

; ---- Operations ---------------------------------------------------------------------------------
; Each is a code and a word, which arrives in DX. It takes any further operands from SI, and puts
; its result at DI.

next_operation:
        cmp     si, bp
        jae     operations_done
        lodsb
        cmp     al, (operations.end - operations) / 2
        jae     refuse
        cbw
        shl     ax, 1
        xchg    ax, bx
        lodsw
        xchg    ax, dx
        call    [operations + bx]
        jmp     next_operation
operations_done:
        mov     al, RESULTS
        jmp     finish_reply

operations:
        dw      read_8, read_16, read_32, write_8, write_16, write_32
        dw      require_bits, delay, read_memory, write_memory
.end:

read_8: in      al, dx
        stosb
        ret

read_16: in     ax, dx
        stosw
        ret

read_32: OPERAND_32
        in      ax, dx
        OPERAND_32
        stosw
        ret

write_8: lodsb
        out     dx, al
        ret

write_16: lodsw
        out     dx, ax
        ret

write_32: OPERAND_32
        lodsw
        OPERAND_32
        out     dx, ax
        ret

; Skips the rest of the frame unless the byte last read has one of the bits in DL.
require_bits:
        test    [di - 1], dl
        jnz     .done
        mov     si, bp
.done:  ret

; Waits for more than DX ticks of the timer.
delay:  call    read_timer
.wait:  xchg    ax, bx
        call    read_timer
        sub     bx, ax
        sub     dx, bx
        jnc     .wait
        ret

read_timer:
        mov     al, 0                   ; latch the count
        out     TIMER_CONTROL, al
        in      al, TIMER_COUNT
        mov     ah, al
        in      al, TIMER_COUNT
        xchg    al, ah
        ret

; DX is a segment. An offset and a length follow.
read_memory:
        mov     cx, [si + 2]
        push    si
        mov     si, [si]
        mov     ds, dx
        rep movsb
        push    es
        pop     ds
        pop     si
        add     si, 4
        ret

; DX is a segment. An offset, a length and the bytes follow.
write_memory:
        push    di
        lodsw
        xchg    ax, di
        lodsw
        xchg    ax, cx
        mov     es, dx
        rep movsb
        push    ds
        pop     es
        pop     di
        ret

        times SECTORS * 512 - ($ - $$) db 0

        absolute 0x7c00 + SECTORS * 512
crc_table:      resd 256
request:        resb BUFFER_SIZE
reply:          resb BUFFER_SIZE
reply_end:      resw 1
has_session:    resb 1
