// What users have in their bookmarks and browsers. These must open for ever: never change them.
export const VERSION_1_LINK =
  "#machine=1.H4sIAAAAAAAAA13KSwrCMBRA0a2E57RIrSCYmVA_tVhUSgo2HYSQhmA-JSlqFffjPtyYAx05vec-oBe3HjCM0Fl0PbUX4YNyFqMJtZYZgdHeC6PeLy-oVYF1tsOo9s5gxMYDM7qhFiJolRYBcF3Dt0IErDrMstWxJOniukuX-WlNElYVmt-drKZB_nnINlvNk_mEm9-T6IGXThYkli2Jc2ia5wcBngP0rwAAAA";

export const VERSION_1_STORAGE = {
  "plugbus.workbench.current":
    "1.H4sIAAAAAAAAA13KSwrCMBRA0a2E57RIrSCYmVA_tVhUSgo2HYSQhmA-JSlqFffjPtyYAx05vec-oBe3HjCM0Fl0PbUX4YNyFqMJtZYZgdHeC6PeLy-oVYF1tsOo9s5gxMYDM7qhFiJolRYBcF3Dt0IErDrMstWxJOniukuX-WlNElYVmt-drKZB_nnINlvNk_mEm9-T6IGXThYkli2Jc2ia5wcBngP0rwAAAA",
  "plugbus.workbench.earlier.1700000000000":
    "1.H4sIAAAAAAAAA6tWKkmtKFGyUipLLSrOzM-zUjCMyctLzE21UvDPSUktislT0lFKy8xJLVayio6tBQCm9DgdLwAAAA",
};
