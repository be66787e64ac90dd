modrig: 1
