// The registers of the DP8390, the chip on an NE2000, by their names in the datasheet.

/** The command register, which also picks the page that the other registers are on. */
export const CR = 0x00;
export const CR_STOP = 0x01;
export const CR_START = 0x02;
export const CR_TRANSMIT = 0x04;
export const CR_REMOTE_READ = 0x08;
export const CR_REMOTE_WRITE = 0x10;
export const CR_NO_DMA = 0x20;
export const CR_PAGE_1 = 0x40;

// Page 0. The card's memory is counted in pages too, of 256 bytes.
export const PSTART = 0x01; // where the receive ring starts
export const PSTOP = 0x02; // and the page after its end
export const BNRY = 0x03; // the last page of the ring that the driver has read
export const TPSR = 0x04; // the page of the frame to transmit
export const TBCR = 0x05; // its length, in two bytes
export const ISR = 0x07; // interrupt status; writing a bit clears it
export const RSAR = 0x08; // the address of a remote DMA transfer, in two bytes
export const RBCR = 0x0a; // its length, in two bytes
export const RCR = 0x0c; // receive configuration
export const TCR = 0x0d; // transmit configuration
export const DCR = 0x0e; // data configuration
export const IMR = 0x0f; // interrupt mask, with the bits of the ISR

// Page 1.
export const PAR = 0x01; // the station address, in six bytes
export const CURR = 0x07; // the page of the ring that the chip will fill next

export const ISR_RECEIVED = 0x01;
export const ISR_TRANSMITTED = 0x02;
export const ISR_OVERWRITE = 0x10;
export const ISR_REMOTE_DONE = 0x40;
export const ISR_RESET = 0x80;
export const ISR_ALL = 0xff;

export const RCR_BROADCAST = 0x04;
export const TCR_LOOPBACK = 0x02;
/** 16-bit transfers, normal operation and a FIFO threshold of eight bytes. */
export const DCR_WORDS = 0x49;
