"""A chain of APA102 or SK9822 LEDs that shifts bits as the datasheets describe."""

import numpy as np

ZEROS_THAT_START = 32


class Led:
    """Takes the first 32 bits after a start frame, and passes the rest on."""

    def __init__(self, *, shows_on_next_start):
        self.shown = (0, 0, 0)
        self._shows_on_next_start = shows_on_next_start
        self._zeros = 0
        self._word = None  # bits, from a start frame until there are 32
        self._taken = None

    def clock(self, bit):
        """Take one bit, and return the one for the next LED."""
        if self._word is not None and (self._word or bit):
            self._word += str(bit)
            if len(self._word) == 32:
                field, blue, green, red = int(self._word, 2).to_bytes(4)
                self._taken = (red, green, blue) if field & 31 else (0, 0, 0)
                self._word, self._zeros = None, 0
                if not self._shows_on_next_start:
                    self.shown = self._taken
            return 0
        self._zeros = 0 if bit else self._zeros + 1
        if self._zeros == ZEROS_THAT_START:
            self._word = ""
            self.shown = self._taken or self.shown
        return bit


class Chain:
    """Each LED delays the data by half a clock, so every second one holds a bit back."""

    def __init__(self, chip, length):
        self._leds = [Led(shows_on_next_start=chip == "sk9822") for _ in range(length)]
        self._held = [[0] if index % 2 else [] for index in range(length)]

    def receive(self, data):
        """Clock bytes in, and return what each LED then shows."""
        bits = np.unpackbits(np.frombuffer(data, np.uint8)).tolist()
        for led, held in zip(self._leds, self._held, strict=True):
            arriving = held + bits
            held[:] = arriving[len(bits) :]
            bits = [led.clock(bit) for bit in arriving[: len(bits)]]
        return [led.shown for led in self._leds]
