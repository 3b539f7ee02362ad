/* Runs the processor one instruction at a time, and measures where its cycles and stack go. */
#include "machine.h"

#include <simavr/sim_core.h>

enum { SMCR = 0x53, SLEEP_ENABLE = 0x01 };
/* simavr leaves both out. */
enum { INTERRUPT_ENTRY_CYCLES = 4, WAKE_UP_CYCLES = 4 };

static uint16_t stack_pointer(const avr_t *avr) {
    return (uint16_t)(avr->data[R_SPH] << 8 | avr->data[R_SPL]);
}

bool processor_in_bootloader(const board *self) {
    return self->avr->reset_pc && self->avr->pc >= self->avr->reset_pc;
}

static bool writes_low_stack_pointer(const avr_t *avr, avr_flashaddr_t address) {
    const uint8_t *opcode = &avr->flash[address % FLASH_BYTES];
    return ((opcode[1] << 8 | opcode[0]) & 0xFE0F) == 0xBE0D; /* out SPL, Rr */
}

/* GCC moves the stack with `out SPH`, `out SREG`, `out SPL`; in between it points anywhere. */
static void note_stack(board *self) {
    const avr_t *avr = self->avr;
    if (!processor_in_bootloader(self) && !writes_low_stack_pointer(avr, avr->pc) &&
        !writes_low_stack_pointer(avr, avr->pc + 2)) {
        self->lowest_stack = stack_pointer(avr);
    }
}

static void enter_watched(board *self, watch kind) {
    avr_t *avr = self->avr;
    if (kind == WATCHED_START) {
        /* Firmware that restarts itself from an interrupt handler never returns from it. */
        avr->interrupts.running_ptr = 0;
        self->core_return = 0;
    } else if (!self->core_return && stack_pointer(avr) + 2 <= avr->ramend) {
        const uint8_t *top = &avr->data[stack_pointer(avr) + 1];
        self->core_return = 2u * (top[0] << 8 | top[1]);
        self->meters.pushes += kind == WATCHED_PUSH;
    }
}

static void execute(board *self) {
    avr_t *avr = self->avr;
    avr_cycle_count_t before = avr->cycle;
    watch kind = self->watches[avr->pc % FLASH_BYTES / 2];
    if (kind != UNWATCHED) {
        enter_watched(self, kind);
    }
    bool in_core = self->core_return && avr->interrupts.running_ptr == 0;
    avr->pc = avr_run_one(avr);
    if (in_core) {
        self->meters.core_cycles += avr->cycle - before;
        if (avr->pc == self->core_return) {
            self->core_return = 0;
        }
    }
    if (stack_pointer(avr) < self->lowest_stack) {
        note_stack(self);
    }
    if (avr->state == cpu_Sleeping && !(avr->data[SMCR] & SLEEP_ENABLE)) {
        avr->state = cpu_Running;
    }
}

static void run_timers(avr_t *avr) {
    if (avr->cycle_timers.timer && avr->cycle_timers.timer->when <= avr->cycle) {
        avr_cycle_timer_process(avr);
        /* simavr's watchdog asks for a reset by swapping this function. */
        if (avr->run != avr_callback_run_raw) {
            avr->run(avr);
        }
    }
}

static void sleep_until_next_timer(board *self, avr_cycle_count_t until) {
    avr_t *avr = self->avr;
    const avr_cycle_timer_slot_t *next = avr->cycle_timers.timer;
    avr_cycle_count_t end = next && next->when < until ? next->when : until;
    if (end > avr->cycle) {
        self->meters.asleep_cycles += end - avr->cycle;
        avr->cycle = end;
    }
    self->meters.sleep_modes |= 1 << (avr->data[SMCR] >> 1 & 7);
    run_timers(avr);
    if (avr->state == cpu_Running) {
        avr->cycle += WAKE_UP_CYCLES;
    }
}

static void serve_interrupts(board *self) {
    avr_t *avr = self->avr;
    avr_flashaddr_t interrupted = avr->pc;
    /* One instruction runs after `sei`; left to itself, simavr would run two. */
    do {
        avr_service_interrupts(avr);
    } while (avr->interrupt_state > 0 && avr->sreg[S_I]);
    if (avr->pc != interrupted) {
        avr->cycle += INTERRUPT_ENTRY_CYCLES;
        avr->state = cpu_Running;
    }
}

bool processor_run(board *self, avr_cycle_count_t until) {
    avr_t *avr = self->avr;
    while (avr->cycle < until) {
        if (avr->state == cpu_Running) {
            execute(self);
            run_timers(avr);
        } else if (avr->state == cpu_Sleeping) {
            sleep_until_next_timer(self, until);
        } else {
            return false;
        }
        if (avr->interrupt_state) {
            serve_interrupts(self);
        }
    }
    return true;
}
