"""Just enough of each IMU's registers to run its driver on the host.

A fake takes its rate and scales from the registers, by tables of its own, and measures
`motion(sensor, seconds)`: three values on the node's axes, in g, deg/s or gauss.
"""

import struct
from collections import defaultdict, deque

ST_ACCELEROMETER = {0: 0.061e-3, 1: 0.488e-3, 2: 0.122e-3, 3: 0.244e-3}
ST_GYROSCOPE = {0: 8.75e-3, 1: 17.5e-3, 2: 70e-3, 3: 70e-3}
NONSENSE = b"\x55" * 6


class Device:
    """One address on the bus, with a FIFO whose clock starts when it is switched on."""

    id_register = 0x0F
    depth = 32
    spoils_first = False

    def __init__(self, motion):
        self.motion = motion
        self.speed = 1.0
        self.lose_power()

    def lose_power(self):
        self.registers = defaultdict(int)
        self.fifo = deque()
        self.queued = 0
        self.running_s = 0.0
        self.overrun = False

    def field(self, register, shift, bits):
        return self.registers[register] >> shift & (1 << bits) - 1

    def measure(self, sensor, seconds, signs=(1, 1, 1), order="<"):
        values = self.motion(sensor, seconds)
        counts = [round(s * v / self.scale(sensor)) for s, v in zip(signs, values, strict=True)]
        return struct.pack(f"{order}3h", *(max(-32768, min(32767, count)) for count in counts))

    def run(self, seconds):
        if not self.queueing():
            self.fifo.clear()
            self.queued, self.running_s, self.overrun = 0, 0.0, False
            return
        self.running_s += seconds
        rate_hz = self.rate_hz() * self.speed
        while rate_hz and self.queued + 1 <= self.running_s * rate_hz:
            entries = self.entries((self.queued - self.spoils_first) / rate_hz)
            if self.spoils_first and self.queued == 0:
                entries = [NONSENSE[: len(entry)] for entry in entries]
            self.fifo.extend(entries)
            self.queued += 1
        while len(self.fifo) > self.depth:
            self.fifo.popleft()
            self.overrun = True

    def write(self, register, value):
        self.registers[register] = value
        self.run(0)

    def read(self, register, count):
        if register == self.id_register:
            return bytes([self.id])
        return self.output(register, count) or bytes([self.registers[register]]) * count


class Lsm9ds0Half(Device):
    def queueing(self):
        return self.field(self.fifo_enable_register, 6, 1) and self.field(0x2E, 5, 3) == 2

    def entries(self, seconds):
        return [self.measure(self.sensor, seconds)]

    def output(self, register, count):
        if register == 0x2F:
            return bytes([self.overrun << 6 | (not self.fifo) << 5 | min(len(self.fifo), 31)])
        if register == 0xA8:
            return self.fifo.popleft()
        if register == 0x88:
            return self.measure("m", self.running_s, (1, 1, -1))
        return None


class Lsm9ds0Gyroscope(Lsm9ds0Half):
    id, sensor, fifo_enable_register = 0xD4, "g", 0x24

    def powered(self):
        return "g" * self.field(0x20, 3, 1)

    def rate_hz(self):
        return 95 << self.field(0x20, 6, 2) if self.field(0x20, 0, 4) == 15 else 0

    def scale(self, sensor):
        return ST_GYROSCOPE[self.field(0x23, 4, 2)]


class Lsm9ds0Accelerometer(Lsm9ds0Half):
    id, sensor, fifo_enable_register = 0x49, "a", 0x1F

    def lose_power(self):
        super().lose_power()
        self.registers[0x26] = 2

    def powered(self):
        return "a" * bool(self.rate_hz()) + "m" * (self.field(0x26, 0, 2) == 0)

    def rate_hz(self):
        code = self.field(0x20, 4, 4)
        return 3.125 * 2 ** (code - 1) if code and self.field(0x20, 0, 3) == 7 else 0

    def scale(self, sensor):
        if sensor == "m":
            return (0.08e-3, 0.16e-3, 0.32e-3, 0.48e-3)[self.field(0x25, 5, 2)]
        return (0.061e-3, 0.122e-3, 0.183e-3, 0.244e-3, 0.732e-3)[self.field(0x21, 3, 3)]


class Lsm9ds1(Device):
    id, spoils_first = 0x68, True

    def powered(self):
        return "ag" if self.field(0x10, 5, 3) else "a" * bool(self.field(0x20, 5, 3))

    def rate_hz(self):
        with_gyroscope = (0, 14.9, 59.5, 119)[self.field(0x10, 5, 3)]
        return with_gyroscope or (0, 10, 50, 119)[self.field(0x20, 5, 3)]

    def scale(self, sensor):
        if sensor == "g":
            return ST_GYROSCOPE[self.field(0x10, 3, 2)]
        return (ST_ACCELEROMETER | {1: 0.732e-3})[self.field(0x20, 3, 2)]

    def queueing(self):
        return self.field(0x23, 1, 1) and self.field(0x2E, 5, 3) == 6

    def entries(self, seconds):
        return [b"".join(self.measure(sensor, seconds, (-1, 1, 1)) for sensor in "ga")]

    def write(self, register, value):
        super().write(register, value)
        if register == 0x22 and value & 1:
            self.lose_power()

    def output(self, register, count):
        if register == 0x2F:
            return bytes([self.overrun << 6 | len(self.fifo)])
        if register == 0x18:
            return self.fifo[0][:6]
        return self.fifo.popleft()[-6:] if register == 0x28 else None


class Lsm9ds1Magnetometer(Device):
    id = 0x3D

    def lose_power(self):
        super().lose_power()
        self.registers[0x22] = 3

    def powered(self):
        return "m" * (self.field(0x22, 0, 2) == 0)

    def scale(self, sensor):
        return (0.14e-3, 0.29e-3, 0.43e-3, 0.58e-3)[self.field(0x21, 5, 2)]

    def run(self, seconds):
        self.running_s = self.running_s + seconds if self.powered() else 0.0

    def output(self, register, count):
        return self.measure("m", self.running_s) if register == 0xA8 else None


class Lsm6(Device):
    depth = 512

    def powered(self):
        return "a" * bool(self.field(0x10, 4, 4)) + "g" * bool(self.field(0x11, 4, 4))

    def rate_hz(self):
        (code,) = {self.field(0x10, 4, 4), self.field(0x11, 4, 4)} - {0}
        return 13 << code - 1

    def scale(self, sensor):
        if sensor == "g":
            return 8.75e-3 * 2 ** self.field(0x11, 2, 2)
        return ST_ACCELEROMETER[self.field(0x10, 2, 2)]

    def queueing(self):
        return self.field(0x0A, 0, 3) == 6

    def write(self, register, value):
        super().write(register, value)
        if register == 0x12 and value & 1:
            self.lose_power()

    def status(self):
        return struct.pack("<H", self.overrun << 14 | len(self.fifo))


class Lsm6ds3(Lsm6):
    id, spoils_first = 0x69, True

    def queued_sensors(self):
        return "g" * self.field(0x08, 3, 3) + "a" * self.field(0x08, 0, 3)

    def entries(self, seconds):
        assert 13 << self.field(0x0A, 3, 4) - 1 == self.rate_hz()
        pattern = b"".join(self.measure(sensor, seconds) for sensor in self.queued_sensors())
        return [pattern[at : at + 2] for at in range(0, len(pattern), 2)]

    def output(self, register, count):
        if register == 0x3A:
            next_word = -len(self.fifo) % (3 * len(self.queued_sensors()) or 1)
            return self.status() + bytes([next_word])
        if register == 0x3E:
            return b"".join(self.fifo.popleft() for _ in range(count // 2))
        return None


class Lsm6dsox(Lsm6):
    id = 0x6C

    def entries(self, seconds):
        tags = {"a": 2 * bool(self.field(0x09, 0, 4)), "g": bool(self.field(0x09, 4, 4))}
        counter = self.queued % 4 << 1
        return [bytes([t << 3 | counter]) + self.measure(s, seconds) for s, t in tags.items() if t]

    def output(self, register, count):
        if register == 0x3A:
            return self.status()
        return self.fifo.popleft() if register == 0x78 else None


class Mpu6050(Device):
    id, id_register, depth = 0x68, 0x75, 1024

    def lose_power(self):
        super().lose_power()
        self.registers[0x6B] = 0x40

    def powered(self):
        awake = not self.field(0x6B, 6, 1)
        return ("a" * (not self.field(0x6C, 3, 3)) + "g" * (not self.field(0x6C, 0, 3))) * awake

    def rate_hz(self):
        return (1000 if self.field(0x1A, 0, 3) else 8000) / (1 + self.registers[0x19])

    def scale(self, sensor):
        if sensor == "g":
            return 1 / (131, 65.5, 32.8, 16.4)[self.field(0x1B, 3, 2)]
        return 2 ** self.field(0x1C, 3, 2) / 16384

    def queueing(self):
        return self.powered() and self.field(0x6A, 6, 1)

    def entries(self, seconds):
        sensors = "a" * self.field(0x23, 3, 1) + "g" * (self.field(0x23, 4, 3) == 7)
        return b"".join(self.measure(sensor, seconds, order=">") for sensor in sensors)

    def write(self, register, value):
        super().write(register, value)
        if register == 0x6B and value & 0x80:
            self.lose_power()

    def output(self, register, count):
        if register == 0x72:
            return struct.pack(">H", len(self.fifo))
        return bytes(self.fifo.popleft() for _ in range(count)) if register == 0x74 else None


#: Each device with its usual address and its other one.
PARTS = {
    "lsm9ds0": {Lsm9ds0Gyroscope: (0x6B, 0x6A), Lsm9ds0Accelerometer: (0x1D, 0x1E)},
    "lsm9ds1": {Lsm9ds1: (0x6B, 0x6A), Lsm9ds1Magnetometer: (0x1E, 0x1C)},
    "lsm6ds3": {Lsm6ds3: (0x6A, 0x6B)},
    "lsm6dsox": {Lsm6dsox: (0x6A, 0x6B)},
    "mpu6050": {Mpu6050: (0x68, 0x69)},
}


def fake_imu(name, motion, strap=0):
    """Devices by address."""
    return {addresses[strap]: device(motion) for device, addresses in PARTS[name].items()}
