import { defineWords } from "../words.ts";

export const m = defineWords("sso", {
  findTitle: "Log in with SSO",
  findDescription: "Enter your work email, and we will send you to your organisation’s login.",
  continue: "Continue",
  "org-activity:sso.join-role-changed:detailed":
    "{actor} changed the role of those who join by logging in to {role}",
  backToLogin: "Back to log in",
  noProviderForEmail:
    "No organisation has single sign-on for this email’s domain. If yours used to, go back and use “Forgot your password?”.",
  leavingTitle: "Going to your organisation’s login",
  goToProvider: "Go there now",
  failedTitle: "Single sign-on did not work",
  finishLoggingIn: "Finish logging in",
  arrivedTitle: "What the provider sent",
  arrivedDescription: "Only owners of the organisation see this.",
  nothing: "(missing)",
  tryAgain: "Try again",
  goBack: "Go back",
  signUpTitle: "Finish signing up",
  createAccount: "Create account",
  linkTitle: "Link your account?",
  linkDescription:
    "You already have an account as {email}. Once it is linked, the identity provider of “{orgName}” can log you in to it, to open that organisation.",
  linkMyAccount: "Link my account",
  openTheMailedLink:
    "We have emailed you a link. To confirm, open it in this browser, or log in as you usually do.",
  logInToConfirm: "To confirm, log in as you usually do.",
  logInAnotherWay: "Log in another way",
  proofTitle: "Confirm that it is you",
  proofRequired:
    "Your organisation’s login opens only that organisation. To go further, confirm that it is you in another way.",
  proofDescription:
    "Your organisation’s login opens only that organisation. The rest of your account needs a proof of your own.",
  proofByLinkOnly:
    "So far, only your organisation’s login has vouched for this account. To open anything outside that organisation, confirm once by email.",
  providerDidNotAsk:
    "Your organisation’s provider did not say that it asked you to log in again, so this takes another proof.",
  proofButton: "Confirm and continue",
  yourPassword: "Your password",
  continueWithSsoOf: "Continue with SSO for {name}",
  emailMeALink: "Email me a link",
  proofLinkSent: "We have emailed you a link. Open it in this browser.",
  proofMailBody:
    "Someone who logged in through your organisation wants to open the rest of your account, or to make a sensitive change. If that is you, open this link in the same browser.",
  proofMailFootnote:
    "The link works once, for {duration}. If you did not ask for it, give it to nobody.",
  whichAreYours: "Which of these did you add?",
  unprovenExplained:
    "Whoever runs your organisation’s login could have added them too. Those that you do not tick are removed.",
  aPassword: "A password",
  aSecondFactor: "Two-factor authentication, with its recovery codes",
  reviewedNotice: "You reviewed your account, and what you did not keep was removed.",
  passwordWasRemoved: "It no longer has a password.",
  secondFactorWasRemoved: "Two-factor authentication is off.",
  addedAt: "Added {time}",
  othersAreLoggedOut: "This logs out your other devices, and disconnects any apps.",
  reviewAgain: "Your account has just changed. Look at this page again.",
  limitNotice: "Part of your account is hidden until you confirm that it is you.",
  openTheRest: "Open the rest of your account",
  confirmSubject: "Confirm single sign-on for your account",
  confirmBody:
    "Someone has logged in at your organisation’s identity provider with this email, and wants to link that login to your account.",
  confirmAdvice: "If it was not you, ignore this email. Nothing has changed.",
  confirmButton: "Review the link",
  confirmFootnote: "The link works for {duration}, in the browser where you began.",
  linkedNotice:
    "An organisation’s single sign-on was linked to your account, and can now log in to it.",
  unlinkedNotice: "An organisation’s single sign-on was unlinked from your account.",
  providerSavedNotice:
    "An organisation’s identity provider was saved from your account. It decides who can log in as the organisation’s members. Undoing this suspends single sign-on there, and logs out those who use it.",
  loggedOutSubject: "You were logged out, to protect your account",
  loggedOutBody:
    "An intruder may have changed your organisation’s single sign-on, and logged in as you. So we logged you out, and disconnected any apps.",
  loggedOutAdvice:
    "If a recent security email tells of a change that you did not make, press “This was not me” in it. Remove any login method or API key that is not yours.",
  loggedOutButton: "Check your login methods",
  providerSavedFor:
    "The identity provider saved for {orgName} (single sign-on stops there without it)",
  loginThrough: "Single sign-on through {orgName}",
  tab: "Single sign-on",
  manage: "Manage",
  manageLinks: "Manage single sign-on",
  linksTitle: "Your single sign-on",
  linksDescription: "The organisations whose identity provider can log you in.",
  noLinkYet: "You have not logged in through any organisation.",
  linkedAt: "Linked {time}",
  unlink: "Unlink",
  unlinkNamed: "Unlink {orgName}",
  isUnlinked: "That provider can no longer log you in.",
  noSuchLink: "Your account is not linked to that organisation.",
  brokenProviderAdvice:
    "It requires single sign-on. If its provider is broken, you can repair it or stop requiring it, as an owner.",
  settingsTitle: "Single sign-on",
  saved: "The provider is saved.",
  domainsTitle: "1. Domains",
  domainsDescription:
    "Your provider can log in only people whose email is on a verified domain. Add the TXT record at your DNS host, and leave it there.",
  domain: "Domain",
  addDomain: "Add domain",
  domainAdded: "Now add this TXT record, and then verify the domain.",
  domainVerified: "The domain is verified.",
  verified: "Verified",
  notVerified: "Not verified",
  recordMissing: "Record missing",
  verify: "Verify",
  verifyNamed: "Verify {domain}",
  remove: "Remove",
  removeNamed: "Remove {domain}",
  recordName: "Name of the TXT record",
  recordValue: "Its value",
  providerTitle: "2. Identity provider",
  providerDescription: "Choose one of the two protocols.",
  replacingExplained:
    "A new certificate or secret keeps everyone’s link. With a new issuer, you must test again, everyone must link again, and API keys and connected apps that rely on single sign-on must be made again.",
  protocol: "Protocol",
  issuer: "Issuer",
  fingerprints: "Certificates (SHA-256)",
  suspendedWarning:
    "This provider logs nobody in, because an intruder may have saved it. Save it again, with fresh metadata or credentials from the provider itself.",
  certificateExpires: "Certificate expires",
  certificateWarning:
    "The signing certificate has expired, or will soon. Renew it at your provider, and save the new metadata here.",
  wantsSignedRequests:
    "The metadata asks for signed requests, and ours are not signed. If the test fails at the provider, switch that requirement off there.",
  useSaml: "Use SAML",
  useOidc: "Use OpenID Connect",
  acsUrl: "ACS URL (reply URL, recipient)",
  entityId: "Entity ID (audience). Our metadata is at this URL too.",
  redirectUri: "Redirect URI",
  samlAtEntra:
    "Under Enterprise applications, create your own application, and choose Single sign-on, SAML. Enter the Identifier and the Reply URL, assign users, and download the Federation Metadata XML.",
  samlAtOkta:
    "Under Applications, create a SAML 2.0 app integration. Enter the Single sign-on URL and the Audience URI, add an attribute named email, assign people, and save the page at the Metadata URL.",
  samlAtGoogle:
    "Under Apps, Web and mobile apps, add a custom SAML app, and download the metadata. Enter the ACS URL and the Entity ID, keep the primary email as the Name ID, and turn the app on for your users.",
  otherProviders: "Others",
  samlElsewhere:
    "Sign with SHA-256, fill in both Audience and Recipient, and switch off encryption and signed requests. In Keycloak, that is “Client signature required”.",
  oidcAtEntra:
    "Under App registrations, register a single-tenant web app with this redirect URI, and add a client secret. The issuer is https://login.microsoftonline.com/TENANT-ID/v2.0.",
  oidcAtOkta:
    "Under Applications, create an OIDC web application with this redirect URI, and assign people. The issuer is your Okta domain, such as https://example.okta.com.",
  oidcAtGoogle:
    "In the Google Cloud console, create an OAuth client for an internal web application with this redirect URI. The issuer is https://accounts.google.com.",
  metadataFile: "Your provider’s metadata file",
  metadata: "Or paste its XML",
  saveSaml: "Save SAML provider",
  clientId: "Client ID",
  clientSecret: "Client secret",
  secretHint: "It is stored encrypted, and never shown again.",
  saveOidc: "Save OpenID provider",
  removeProvider: "Remove this provider",
  yesRemoveIt: "Yes, remove this provider",
  testTitle: "3. Test",
  testExplained:
    "Log in at the provider as yourself. If that works, your account is linked and others can log in too.",
  isLiveExplained: "People on your domains can log in with “Continue with SSO”, or at this URL.",
  loginUrl: "Login URL",
  live: "Live",
  notTested: "Not tested",
  testLogin: "Test the login",
  testPassed: "The test passed. Single sign-on is live.",
  rulesTitle: "4. Rules",
  isRequiredExplained:
    "Members must log in through your provider every 24 hours. Guests, whose email is on another domain, need not.",
  isOptionalExplained:
    "Members can also open the organisation after logging in another way. If you require single sign-on, we email them, and their older API keys and connected apps stop working here.",
  requireIt: "Require single sign-on",
  stopRequiring: "Stop requiring it",
  joinRole: "Role of those who join by logging in",
  saveRole: "Save role",
  changedSubject: "Your organisation’s single sign-on has changed",
  changedAdvice:
    "Whoever controls these settings decides who gets into the organisation. If you did not expect this, check them now.",
  warningSubject: "Your organisation’s single sign-on needs attention",
  warningAdvice: "Please put this right, so that your members can go on logging in.",
  requiredSubject: "Your organisation now requires single sign-on",
  requiredBody:
    "To open “{orgName}”, you must now log in through its identity provider. Your other organisations and login methods stay as they are.",
  requiredKeys:
    "Your API keys and connected apps stop working there, unless you made them for that organisation only, after logging in that way. Your settings mark those that you must make again.",
  requiredButton: "Open the organisation",
  openSettings: "Open the SSO settings",
  ssoRequired:
    "This organisation requires single sign-on. Log in through its provider. An API key or a connected app must be made after that, and for this organisation only.",
  notSetUp: "This organisation has no single sign-on, or an owner has not tested it yet.",
  isSuspended:
    "This organisation’s single sign-on is suspended until an owner saves the provider again.",
  notEntitled: "Single sign-on is not available to this organisation.",
  testItFirst: "Set up a provider and test the login first.",
  noVerifiedDomain:
    "No domain is verified, so nobody can log in through the provider. Verify a domain first.",
  changedMeanwhile: "Another owner has just changed the provider. Look at the settings again.",
  attemptExpired:
    "This login has expired, was used already, or began in another browser. Start again.",
  linkRequired: "This email already has an account. Its owner must confirm the link once.",
  forAnotherAccount: "The provider logged you in as {email}, which is not this account.",
  providerUnreachable: "The identity provider did not answer properly. Try again in a moment.",
  providerDenied:
    "The identity provider did not let you in. Ask its admin whether you are assigned to this app.",
  wrongClock: "The answer is not valid at our time, which is {now}. Check the provider’s clock.",
  wrongIssuer: "The answer’s issuer is not the one that was saved, which is {expected}.",
  wrongAudience: "The answer’s audience is wrong or missing. It must be {expected}.",
  wrongRecipient: "The answer’s recipient is wrong or missing. It must be {expected}.",
  wrongRequest: "The provider’s answer does not name the login that this browser began.",
  wrongSignature:
    "The signature does not match a saved certificate, or the answer was altered. If the provider has a new certificate, save its metadata again.",
  wrongTokenSignature: "The ID token’s signature does not match the provider’s keys.",
  wrongSecret:
    "The provider rejected the client ID or the client secret. The secret may have expired.",
  codeRejected: "The provider did not give a valid ID token for this login.",
  isUnsigned: "The answer is not signed. The provider must sign the response or the assertion.",
  isEncrypted:
    "The assertion, or a part of it, is encrypted. Switch encryption off at the provider.",
  unsupportedAlgorithm:
    "The answer is signed with an algorithm that we do not support, such as SHA-1, SHA-384 or ECDSA. At the provider, choose RSA with SHA-256 for both the signature and the digest.",
  unsupportedTokenAlgorithm:
    "The ID token is signed with an algorithm that we do not support, such as HS256. At the provider, choose a signing key and RS256.",
  notOneAssertion: "The answer must hold exactly one assertion.",
  noExpiry:
    "The answer does not say when it expires. Its SubjectConfirmationData must have NotOnOrAfter.",
  answerTooLarge:
    "The provider’s answer is too large: the limit is 64 KB and 2,000 elements. It probably lists every group that you are in. Ask its admin to stop sending groups to this app, which does not read them.",
  noLastingSubject:
    "The provider sent no id that stays the same, or one that is too long. At the provider, choose a persistent NameID in place of a transient one.",
  noEmail: "The provider sent no email. It must send an attribute or a claim named email.",
  emailUnverified:
    "The provider does not vouch for this email: it is unverified there, or belongs to a personal account. If users cannot edit their own email there, its admin can make it send email_verified as true, or use SAML without that attribute.",
  wrongDomain:
    "The provider sent {email}, which is not on a domain that this organisation has verified.",
  accountOnOtherDomain:
    "Your account’s email is not on a domain that this organisation has verified. Log in another way, and change it back. If you have no password, use “Forgot your password?” to get one.",
  ownerOnOtherDomain:
    "Your account’s email, {email}, is not on a domain that this organisation has verified, so the provider cannot log you in. Verify that domain, change your email, or ask an owner who is on a verified domain to test the login.",
  answeredAsAnother:
    "The provider sent {email}, but you are logged in here as {own}. Use the same account at the provider, or log out here first.",
  closedToAdmins: "Single sign-on cannot open this account. Log in another way first.",
  notInDirectory:
    "Your organisation’s directory does not list you as active. Ask its admin to assign you to this app.",
  wasRemoved:
    "You have left this organisation, or were removed from it. To come back, you need a new invitation.",
  notADomain: "Enter a domain, such as example.com.",
  noSuchDomain: "That domain has not been added.",
  quotaDomains: "domains",
  quotaDomainChanges: "changes to domains",
  dnsFailed: "DNS gave no answer. Try again in a moment.",
  recordNotFound:
    "We found no TXT record at {recordName} with the value {recordValue}. A new record can take a while to appear.",
  domainTaken:
    "Another organisation has verified {domain}. It must remove the domain first, or lose it 7 days after its TXT record is deleted.",
  giveOneKind: "Give either saml or oidc.",
  isMissing: "A required value is missing.",
  tooLong: "A value is longer than {max} characters.",
  notXml: "This is not well-formed XML.",
  xmlHasDoctype: "XML with a DOCTYPE is not accepted.",
  xmlTooLarge: "The XML has more than {max} elements.",
  noMetadata: "Choose your provider’s metadata file, or paste its XML.",
  notOneProvider: "The metadata must describe exactly one identity provider (IDPSSODescriptor).",
  noEntityId: "The metadata has no usable entityID.",
  noBinding: "The metadata has no SingleSignOnService with the HTTP-Redirect or HTTP-POST binding.",
  noCertificate: "The metadata must have between 1 and {max} signing certificates.",
  brokenCertificate: "A certificate in the metadata cannot be read.",
  mustBePublicHttps: "The provider’s URLs must use https and a public host name.",
  isMultiTenant: "This issuer logs in people from any company. Use the issuer of your own tenant.",
  issuerDiffers:
    "The provider calls itself by another issuer. Copy the issuer exactly from its discovery document. For Entra, use the tenant’s ID and not its domain.",
  noDiscoveryDocument: "This issuer has no OpenID discovery document.",
  "login:sso": "single sign-on",
  "area:sso": "Single sign-on",
  "activity:sso.provider-saved": "Identity provider saved",
  "activity:sso.linked": "Single sign-on linked",
  "activity:sso.unlinked": "Single sign-on unlinked",
  "activity:sso.reviewed": "Unconfirmed login methods or keys removed",
  "activity:sso.passed": "Session confirmed by single sign-on",
  "org-activity:sso.domain-added": "{actor} added the domain {detail}",
  "org-activity:sso.domain-verified": "{actor} verified the domain {detail}",
  "org-activity:sso.domain-removed": "{actor} removed the domain {detail}",
  "org-activity:sso.record-missing":
    "The TXT record of {detail} is missing, and the domain stops being verified in 7 days",
  "org-activity:sso.domain-expired":
    "The domain {detail} is no longer verified, because its TXT record is missing",
  "org-activity:sso.certificate-expires":
    "The expiry date of the identity provider’s certificate is {detail}",
  "org-activity:sso.provider-set":
    "{actor} set a new identity provider, which an owner must now test",
  "org-activity:sso.provider-updated":
    "{actor} saved new certificates or credentials for the identity provider",
  "org-activity:sso.provider-suspended":
    "Single sign-on was suspended and its users logged out, because someone who saved the identity provider has recovered their account. Save the provider again, if nobody has yet, and check the members and the rules",
  "org-activity:sso.saver-left":
    "The person who saved the identity provider is no longer an owner. Check that every saved certificate is your provider’s, or save its metadata again",
  "org-activity:sso.provider-removed": "{actor} removed the identity provider",
  "org-activity:sso.tested": "{actor} tested single sign-on, which is now live",
  "org-activity:sso.required": "{actor} made single sign-on required",
  "org-activity:sso.optional": "{actor} made single sign-on optional",
  "org-activity:sso.join-role-changed": "{actor} changed the role of those who join by logging in",
  ownerMustBeOnDomain:
    "Only an owner whose email is on a verified domain can change the certificates of a provider that has passed its test.",
  domainInUse:
    "Stop requiring single sign-on before you remove a domain that was verified. Its people could no longer log in through the provider, and some would become guests.",
  loginOfMembership: "logging in with the organisation’s single sign-on",
  domainRemoved: "The domain {domain} is removed.",
  providerRemoved: "The provider is removed.",
  nowRequired: "Single sign-on is now required.",
  nowOptional: "Single sign-on is now optional.",
  joinRoleSaved: "Those who join by logging in get the role of {role}.",
  removeDomainWarning: "Remove {domain}?",
  removeVerifiedWarning:
    "People with an email there can no longer log in through your provider. They stay members.",
  removeLastWarning: "It is your only verified domain, so single sign-on stops for everyone.",
  removeUnverifiedWarning: "It is not verified, so nobody logs in with it.",
  yesRemoveDomain: "Yes, remove it",
  removeProviderWarning:
    "Remove {issuer}? Nobody can log in through it, those who came through it are logged out, and every member’s link to it ends. Those who have no other login method must reset their password.",
  removeRequiredWarning: "Single sign-on also stops being required.",
  unlinkWarning:
    "Unlink {orgName}? Its provider can no longer log you in until you link it again, and other devices that came through it may be logged out.",
  yesUnlink: "Yes, unlink it",
});
