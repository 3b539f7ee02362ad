#include "frames.h"

#if WS_AVR_FRAMES

/* frames_avr.S has both. */
void ws_frames_add(ws_channel *channels, const int16_t *sample);
void ws_frames_describe(ws_channel *channels, uint8_t *frame);

static void add_sample(ws_spotter *spotter, const int16_t *sample) {
    ws_frames_add(spotter->channels, sample);
}

static void describe_hops(ws_spotter *spotter) {
    ws_frames_describe(spotter->channels, spotter->frame);
}

#else

#define LARGEST 127u
#define LARGEST_SQUARED ((LARGEST + WS_KNEE) * (LARGEST + WS_KNEE) - WS_KNEE * WS_KNEE)

static void add_sample(ws_spotter *spotter, const int16_t *sample) {
    for (uint8_t index = 0; index < WS_MODEL_OF(spotter)->channel_count; index++) {
        ws_channel *channel = &spotter->channels[index];
        const int16_t now = sample[index];
        const uint16_t step = (uint16_t)((uint16_t)now - (uint16_t)channel->newest);
        channel->motion += now < channel->newest ? (uint16_t)(0u - step) : step;
        channel->sum += now;
        channel->newest = now;
    }
}

static uint8_t square_root(uint16_t square) {
    uint8_t root = 0;
    for (uint8_t bit = 0x80; bit != 0; bit >>= 1) {
        const uint8_t trial = root | bit;
        if ((uint16_t)((uint16_t)trial * trial) <= square) {
            root = trial;
        }
    }
    return root;
}

/* With hops of at most 4096 samples every sum is below 2^29, and an offset is at most 2^30. */
static int32_t feature_sum(const ws_channel *channel, uint8_t kind) {
    switch (kind) {
    case WS_FEATURE_MOTION:
        return channel->motion + channel->earlier_motion;
    case WS_FEATURE_SLOPE:
        return channel->sum - channel->earlier_sum;
    case WS_FEATURE_NEWEST:
        return channel->sum;
    default:
        return channel->sum + channel->earlier_sum;
    }
}

static uint8_t feature_value(const ws_spotter *spotter, const ws_feature *feature) {
    const uint8_t kind = ws_flash_u8(&feature->kind);
    const int32_t value = feature_sum(&spotter->channels[ws_flash_u8(&feature->channel)], kind) -
                          ws_flash_i32(&feature->offset);
    const uint32_t size = (uint32_t)(value < 0 ? -value : value) >> ws_flash_u8(&feature->shift);
    uint8_t magnitude = LARGEST;
    if (kind >= WS_FEATURE_LEVEL) {
        magnitude = size < LARGEST ? (uint8_t)size : magnitude;
    } else if (size < LARGEST_SQUARED) {
        magnitude = (uint8_t)(square_root((uint16_t)(size + WS_KNEE * WS_KNEE)) - WS_KNEE);
    }
    return (uint8_t)(value < 0 ? 128 - magnitude : 128 + magnitude);
}

/* Writes the frame, and begins the next hop. */
static void describe_hops(ws_spotter *spotter) {
    const ws_model *model = WS_MODEL_OF(spotter);
    for (uint8_t index = 0; index < model->feature_count; index++) {
        spotter->frame[index] = feature_value(spotter, &model->features[index]);
    }
    for (uint8_t index = 0; index < model->channel_count; index++) {
        ws_channel *channel = &spotter->channels[index];
        channel->earlier_sum = channel->sum;
        channel->earlier_motion = channel->motion;
        channel->sum = channel->motion = 0;
    }
}

#endif

bool ws_frames_push(ws_spotter *spotter, const int16_t *sample) {
    const ws_model *model = WS_MODEL_OF(spotter);
    if (!spotter->has_hop && spotter->phase == 0) {
        for (uint8_t index = 0; index < model->channel_count; index++) {
            spotter->channels[index].newest = sample[index];
        }
    }
    add_sample(spotter, sample);
    if (++spotter->phase != model->hop) {
        return false;
    }
    describe_hops(spotter);
    const bool has_frame = spotter->has_hop;
    spotter->frame_end += model->hop;
    spotter->phase = 0;
    spotter->has_hop = true;
    return has_frame;
}
