/* run_avr CHIP FLASH.bin PROFILE: runs the driver in simavr, between stdin and stdout.
 *
 * PROFILE gets two 64-bit numbers for each word of flash: the cycles spent on the instruction
 * there, and the most bytes of stack in use after it. */
#include <simavr/sim_avr.h>
#include <simavr/sim_core.h>
#include <simavr/sim_io.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "port_avr.h"

/* Far above any run, so that a loop without end fails. */
#define MOST_CYCLES 4000000000u

typedef struct {
    uint64_t cycles, stack_bytes;
} word_profile;

static uint8_t get(avr_t *avr, avr_io_addr_t address, void *unused) {
    (void)avr, (void)address, (void)unused;
    return (uint8_t)getchar();
}

static void put(avr_t *avr, avr_io_addr_t address, uint8_t byte, void *unused) {
    (void)avr, (void)address, (void)unused;
    putchar(byte);
}

static void finish(avr_t *avr, avr_io_addr_t address, uint8_t byte, void *unused) {
    (void)address, (void)byte, (void)unused;
    avr->state = cpu_Done;
}

/* GCC moves the stack with `out SPH`, `out SREG`, `out SPL`; in between it points anywhere. */
static bool is_moving_stack(const avr_t *avr) {
    const uint8_t *code = &avr->flash[avr->pc];
    return ((code[1] << 8 | code[0]) & 0xFE0F) == 0xBE0D ||
           ((code[3] << 8 | code[2]) & 0xFE0F) == 0xBE0D;
}

int main(int count, char **arguments) {
    avr_t *avr = count == 4 ? avr_make_mcu_by_name(arguments[1]) : NULL;
    if (avr == NULL || avr_init(avr) != 0) {
        return EXIT_FAILURE;
    }
    FILE *image = fopen(arguments[2], "rb"), *report = fopen(arguments[3], "wb");
    const size_t words = (avr->flashend + 1) / 2;
    word_profile *profile = calloc(words, sizeof *profile);
    if (image == NULL || report == NULL || profile == NULL) {
        return EXIT_FAILURE;
    }
    const size_t used = fread(avr->flash, 2, words, image);
    avr_register_io_read(avr, PORT_STREAM, get, NULL);
    avr_register_io_write(avr, PORT_STREAM, put, NULL);
    avr_register_io_write(avr, PORT_FINISH, finish, NULL);

    while (avr->state == cpu_Running && avr->pc / 2 < used && avr->cycle < MOST_CYCLES) {
        word_profile *word = &profile[avr->pc / 2];
        const avr_cycle_count_t before = avr->cycle;
        avr->pc = avr_run_one(avr);
        word->cycles += avr->cycle - before;
        const uint16_t stack = (uint16_t)(avr->ramend - (avr->data[R_SPH] << 8 | avr->data[R_SPL]));
        if (stack > word->stack_bytes && !is_moving_stack(avr)) {
            word->stack_bytes = stack;
        }
    }
    fwrite(profile, sizeof *profile, used, report);
    return fclose(report) == 0 && avr->state == cpu_Done ? EXIT_SUCCESS : EXIT_FAILURE;
}
