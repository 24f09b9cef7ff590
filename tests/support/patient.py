# SPDX-License-Identifier: LGPL-2.1-or-later
"""The simulated patients of bluez.py."""

import binascii
import math
import struct
import time


class Patient:
    """What a device sends, sample by sample."""

    def __init__(self, kind: str) -> None:
        self.rate, self.packet_size, self.encode = {
            "nordic": (100, 61, self.encode_light),
            "berry": (100, 20, self.encode_bci),
        }.get(kind, (1, 7, self.encode_measurement))
        self.start, self.count, self.unsent = time.monotonic(), 0, b""

    @staticmethod
    def wave(seconds: float, pulse: float) -> float:
        phase = 2 * math.pi * seconds * pulse / 60
        return (math.sin(phase) + 0.3 * math.sin(2 * phase)) / 2.3

    def encode_measurement(self) -> bytes:
        # The flag of the pulse amplitude index, and three SFLOATs, of which
        # the last has the exponent -1.
        return struct.pack("<BHHH", 0x10, 97, 61, 0xF000 | 35)

    def encode_bci(self) -> bytes:
        return bytes(
            [
                0x85,
                round(50 + 60 * self.wave(self.count / self.rate, 66)),
                5,
                66,
                94,
            ]
        )

    def encode_light(self) -> bytes:
        frame = b"OX\x01\x02" + struct.pack(
            "<HI", self.count & 0xFFFF, 1000 * self.rate
        )
        for wavelength, level, perfusion in (660, 400000, 0.01), (
            905,
            500000,
            0.02,
        ):
            lit = 1000 + round(
                level
                * math.exp(-perfusion * self.wave(self.count / self.rate, 72))
            )
            frame += (
                struct.pack("<H", wavelength)
                + lit.to_bytes(3, "little")
                + (1000).to_bytes(3, "little")
            )
        return frame + struct.pack("<H", binascii.crc_hqx(frame, 0xFFFF))

    def take_packets(self) -> list[bytes]:
        while self.count < (time.monotonic() - self.start) * self.rate:
            self.unsent += self.encode()
            self.count += 1
        size, packets = self.packet_size, []
        while len(self.unsent) >= size:
            packets.append(self.unsent[:size])
            self.unsent = self.unsent[size:]
        return packets
