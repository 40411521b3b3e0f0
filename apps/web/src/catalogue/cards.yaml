# Invented cards. `entry` goes into the description under `section`; `driver` is loaded for it.
- title: Sound card
  note: Audio, wavetable and game port. It can move, but it wants IRQ 5.
  section: isapnp
  driver: sb16
  entry:
    name: wavetable
    card:
      id: CTL00F0
      serial: 0x100
      name: Wavetable sound card
      devices:
        - id: CTL0042
          name: Audio
          resources:
            - sets:
                - priority: preferred
                  resources: [irq: 5, dma: 1, dma: 5, io: 0x220-0x22f, io: 0x330-0x331]
                - priority: acceptable
                  resources:
                    - irq: [5, 7, 9, 10]
                    - dma: [0, 1, 3]
                    - dma: [5, 6, 7]
                    - io: { min: 0x220, max: 0x280, align: 0x20, size: 16 }
        - id: CTL0022
          name: Wavetable
          resources:
            - sets:
                - io: { min: 0x620, max: 0x680, align: 0x20, size: 4 }
        - id: CTL7002
          name: Game port
          compatible: [PNPB02F]
          resources:
            - io: { min: 0x200, max: 0x208, align: 8, size: 8 }

- title: Ethernet card
  note: An NE2000 that fits almost anywhere.
  section: isapnp
  driver: ne2000
  entry:
    name: ethernet
    card:
      id: PLB2010
      serial: 0x200
      name: Ethernet card
      devices:
        - id: PLB2010
          compatible: [PNP80D6]
          resources:
            - io: { min: 0x240, max: 0x380, align: 0x20, size: 32, decode: 10 }
            - irq: [3, 5, 9, 10, 11, 12, 15]

- title: Fax modem
  note: Takes a COM port. Add a few, and the IRQs run out.
  section: isapnp
  driver: serial
  entry:
    name: fax
    card:
      id: PLB0336
      serial: 0x300
      name: Fax modem
      devices:
        - id: PLB0336
          compatible: [PNPC100]
          resources:
            - sets:
                - { priority: preferred, io: 0x2f8-0x2ff, irq: 3 }
                - { priority: acceptable, io: 0x3e8-0x3ef, irq: [3, 4, 5, 7] }
                - { priority: acceptable, io: 0x2e8-0x2ef, irq: [3, 4, 5, 7] }

- title: SCSI adapter
  note: Needs IRQ 5 and is found last, so first fit has given that line away.
  section: isapnp
  entry:
    name: scsi
    card:
      id: PBS0530
      serial: 0x400
      name: SCSI adapter
      devices:
        - id: PBS0530
          resources:
            - io: { min: 0x140, max: 0x160, align: 0x20, size: 16 }
            - irq: 5
            - mem: { min: 0xc8000, max: 0xdc000, align: 0x4000, size: 0x4000 }

- title: Video grabber
  note: Asks for port 0x700, where an old card at 0x300 answers too. First fit misses that.
  section: isapnp
  entry:
    name: grabber
    card:
      id: PBV0700
      serial: 0x500
      name: Video grabber
      devices:
        - id: PBV0700
          resources:
            - io: { min: 0x700, max: 0x760, align: 0x20, size: 16 }
            - mem: { min: 0xd0000, max: 0xe0000, align: 0x8000, size: 0x8000 }

- title: Card with a flipped bit
  note: One bit of its EEPROM has turned over. Find it and repair it under Card.
  section: isapnp
  driver: serial
  entry:
    name: damaged
    hex: >-
      41 82 05 50 00 06 00 00 cf 0a 10 00 82 0b 00 53 65 72 69 61 6c 20 70 6f
      72 74 15 41 82 05 50 00 1c 41 d0 05 01 30 47 01 f8 03 f8 03 01 08 22 38
      0a 30 47 01 f8 02 f8 02 01 08 22 38 0a 30 47 01 a8 03 e8 03 01 08 22 38
      0a 30 47 01 e8 02 e8 02 01 08 22 38 0a 38 79 db

- title: Serial card
  note: Comes set to COM3, which shares IRQ 4 with COM1.
  section: isa
  driver: serial
  entry:
    name: com3
    chip: uart
    io: 0x3e8-0x3ef
    irq: 4
    settings:
      - { io: [0x3f8, 0x2f8, 0x3e8, 0x2e8], irq: [3, 4, 5, 9] }

- title: Old network card
  note: Comes set to port 0x300, as they all did.
  section: isa
  driver: ne2000
  entry:
    name: ne2000
    chip: ne2000
    io: 0x300-0x31f
    irq: 11
    settings:
      - { io: [0x300, 0x320, 0x340, 0x360], irq: [3, 5, 10, 11] }

- title: Printer port
  note: LPT2 on IRQ 5, which sound cards like too.
  section: isa
  driver: parport
  entry:
    name: lpt2
    chip: parallel
    io: 0x278-0x27a
    irq: 5
    settings:
      - { io: [0x278, 0x378], irq: [5, 7] }

- title: Digital I/O board
  note: Twenty-four pins for sensors and relays.
  section: isa
  driver: dio
  entry:
    name: pins
    chip: dio
    io: 0x2a8-0x2af
    irq: 11
    settings:
      - { io: [0x280, 0x288, 0x2a0, 0x2a8], irq: [5, 7, 10, 11] }

- title: Fast network card
  note: Has its slot's ports to itself, but still needs an IRQ.
  section: eisa
  driver: 3c59x
  entry: { slot: 1, id: TCM5970, irq: 11 }
