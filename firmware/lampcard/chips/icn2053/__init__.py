"""PWM chips whose grey clock, GCLK, comes in bursts on the OE pin, such as the ICN2053."""
