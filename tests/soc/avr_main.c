/* Runs a test's `main`, renamed to `run`, on an ATmega in simavr, which shows what the UART sends. */

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdio.h>
#include <stdlib.h>

#undef main
int run(void);

static int put(char character, FILE *stream) {
    (void)stream;
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = character;
    return 0;
}

static FILE uart = FDEV_SETUP_STREAM(put, NULL, _FDEV_SETUP_WRITE);

/* simavr ends once the CPU sleeps with its interrupts off. */
void abort(void) {
    cli();
    for (;;) sleep_mode();
}

int main(void) {
    UCSR0B = _BV(TXEN0);
    stdout = stderr = &uart;
    printf("returned %d\n", run());
    abort();
}
