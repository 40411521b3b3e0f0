import * as acpiProtocol from "@plugbus/acpi-protocol";
import * as auxiliaryBus from "@plugbus/auxiliary-bus";
import * as cardImage from "@plugbus/card-image";
import * as catalogue from "@plugbus/catalogue";
import * as driverCore from "@plugbus/driver-core";
import * as driverCoreTesting from "@plugbus/driver-core/testing";
import * as eisaBus from "@plugbus/eisa-bus";
import * as hostIo from "@plugbus/host-io";
import * as isaBus from "@plugbus/isa-bus";
import * as isapnpProtocol from "@plugbus/isapnp-protocol";
import * as isapnptools from "@plugbus/isapnptools";
import * as machine from "@plugbus/machine";
import * as machineTesting from "@plugbus/machine/testing";
import * as machineDescription from "@plugbus/machine-description";
import * as miscdevice from "@plugbus/miscdevice";
import * as pcResources from "@plugbus/pc-resources";
import * as pnpCore from "@plugbus/pnp-core";
import * as pnpCoreTesting from "@plugbus/pnp-core/testing";
import * as pnpFormat from "@plugbus/pnp-format";
import * as pnpbiosProtocol from "@plugbus/pnpbios-protocol";
import * as resourceSolver from "@plugbus/resource-solver";
import * as revocable from "@plugbus/revocable";
import * as sampleDrivers from "@plugbus/sample-drivers";
import * as textInput from "@plugbus/text-input";
import * as v86Cards from "@plugbus/v86-cards";
import * as virtualChips from "@plugbus/virtual-chips";
import * as virtualPc from "@plugbus/virtual-pc";

/** What a user's file can import with nothing installed, by the name in its import statement. */
export const importableModules: Readonly<Record<string, object>> = {
  "@plugbus/acpi-protocol": acpiProtocol,
  "@plugbus/auxiliary-bus": auxiliaryBus,
  "@plugbus/card-image": cardImage,
  "@plugbus/catalogue": catalogue,
  "@plugbus/driver-core": driverCore,
  "@plugbus/driver-core/testing": driverCoreTesting,
  "@plugbus/eisa-bus": eisaBus,
  "@plugbus/host-io": hostIo,
  "@plugbus/isa-bus": isaBus,
  "@plugbus/isapnp-protocol": isapnpProtocol,
  "@plugbus/isapnptools": isapnptools,
  "@plugbus/machine": machine,
  "@plugbus/machine/testing": machineTesting,
  "@plugbus/machine-description": machineDescription,
  "@plugbus/miscdevice": miscdevice,
  "@plugbus/pc-resources": pcResources,
  "@plugbus/pnp-core": pnpCore,
  "@plugbus/pnp-core/testing": pnpCoreTesting,
  "@plugbus/pnp-format": pnpFormat,
  "@plugbus/pnpbios-protocol": pnpbiosProtocol,
  "@plugbus/resource-solver": resourceSolver,
  "@plugbus/revocable": revocable,
  "@plugbus/sample-drivers": sampleDrivers,
  "@plugbus/text-input": textInput,
  "@plugbus/v86-cards": v86Cards,
  "@plugbus/virtual-chips": virtualChips,
  "@plugbus/virtual-pc": virtualPc,
};
