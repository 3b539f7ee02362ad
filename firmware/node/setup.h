/* The sensor settings that wristspot_model.h holds: the model's, and those for recording. */
#ifndef WRISTSPOT_SETUP_H
#define WRISTSPOT_SETUP_H

#include "../drivers/imu.h"
#include "wristspot_model.h"

#ifndef WRISTSPOT_IMU_NAME
#error                                                                                             \
    "This model reads signals that are not the IMU's, so the node cannot run it. Use it in your own firmware with library/Wristspot, or train with --channels from ax,ay,az,gx,gy,gz,mx,my,mz."
#endif

/* In flash. The rate and the scales are decimal text, because the node only passes them on. */
typedef struct {
    imu_settings imu;
    uint16_t period_us;
    char rate_hz[6];
    struct {
        uint16_t full_scale;
        char units_per_count[16];
    } ranges[IMU_SENSORS];
} sensor_setup;

#define SETUP_SENSOR_LETTERS "agm"

/* With no model, the accelerometer and the gyroscope at the recording settings. */
extern const sensor_setup setup_of_model;

static inline bool setup_is_for_spotting(const sensor_setup *setup) {
    return WRISTSPOT_GESTURES > 0 && setup == &setup_of_model;
}

/* The recording settings for `sensors`, a sum of IMU_BITs, or NULL if the IMU lacks one. */
const sensor_setup *setup_for_recording(uint8_t sensors);

/* The IMU's newest count on one of the node's axes, with the mounting applied. */
int16_t setup_mounted_count(const imu_state *imu, uint8_t sensor, uint8_t axis);

#endif
