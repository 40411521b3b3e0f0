# A PC that plays a sound file from its floppy. What the card plays goes to jukebox.wav.
#   plugbus shell jukebox -c 'mtype /dev/fd0 chime.wav | play'
version: 1
name: Jukebox

pnpbios:
  nodes:
    - id: PNP0700
      current: [io: 0x3f0-0x3f5, io: 0x3f7, irq: 6, dma: 2]
      chip: { name: floppy, image: jukebox.img } # plugbus makes this disk for the example

isapnp:
  - name: sound
    model: awe64
    devices:
      - { logical: 0, chip: { name: sb16, wav: jukebox.wav } }
