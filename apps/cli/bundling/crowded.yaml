# More devices than fit, so that the trial run reaches the solver's search and its explanations.
version: 1
isapnp:
  - card:
      id: PLB0001
      devices:
        - {
            id: PLB0001,
            resources: [sets: [{ irq: 5, io: 0x220-0x22f }, { irq: [5, 7], io: 0x240-0x24f }]],
          }
        - {
            id: PLB0002,
            resources: [sets: [{ irq: 5, io: 0x220-0x22f }, { irq: [5, 7], io: 0x240-0x24f }]],
          }
        - { id: PLB0003, resources: [irq: [5, 7]] }
