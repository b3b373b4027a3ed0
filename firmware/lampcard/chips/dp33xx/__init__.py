"""The DP33xx family of S-PWM drivers. Sections are those of the DP3364S datasheet, V1.0."""
