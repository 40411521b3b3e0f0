# A PC with one Plug and Play card. card.ts models its chip, and driver.ts drives it.
version: 1
isapnp:
  - name: thermometer
    card:
      id: PLB0200
      name: Thermometer
      devices:
        # The chip and the driver are both found by this id.
        - id: PLB0201
          resources:
            - io: { min: 0x280, max: 0x2bc, align: 4, size: 4 }
            - irq: [5, 7, 10]
