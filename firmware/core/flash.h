/* Constant tables: in program memory on AVR, ordinary constants elsewhere. */
#ifndef WS_FLASH_H
#define WS_FLASH_H

#include <stdint.h>

#ifdef __AVR__
#include <avr/pgmspace.h>
#define WS_FLASH PROGMEM
#define ws_flash_u8(address) pgm_read_byte(address)
#define ws_flash_i16(address) ((int16_t)pgm_read_word(address))
#define ws_flash_i32(address) ((int32_t)pgm_read_dword(address))
#else
#define WS_FLASH
#define ws_flash_u8(address) (*(address))
#define ws_flash_i16(address) (*(address))
#define ws_flash_i32(address) (*(address))
#endif

#endif
