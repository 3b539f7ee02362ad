/* A first-in, first-out queue of bytes: serial buffers and the IMUs' FIFOs. */
#ifndef QUEUE_H
#define QUEUE_H

#include <stddef.h>
#include <stdint.h>

#define QUEUE_CAPACITY 32768u

typedef struct {
    uint8_t bytes[QUEUE_CAPACITY];
    size_t first, count;
} queue;

/* Takes as many as fit, and returns how many that is. */
static inline size_t queue_put(queue *self, const uint8_t *bytes, size_t count) {
    size_t taken = 0;
    while (taken < count && self->count < QUEUE_CAPACITY) {
        self->bytes[(self->first + self->count++) % QUEUE_CAPACITY] = bytes[taken++];
    }
    return taken;
}

static inline uint8_t queue_peek(const queue *self, size_t offset) {
    return self->bytes[(self->first + offset) % QUEUE_CAPACITY];
}

/* `count` is at most what the queue holds. */
static inline void queue_drop(queue *self, size_t count) {
    self->first = (self->first + count) % QUEUE_CAPACITY;
    self->count -= count;
}

static inline uint8_t queue_take(queue *self) {
    uint8_t byte = queue_peek(self, 0);
    queue_drop(self, 1);
    return byte;
}

#endif
