import type { Translation } from "../words.ts";
import type { m } from "./en.ts";

// Model-written.
export default {
  findTitle: "Inicia sesión con SSO",
  findDescription:
    "Escribe tu correo del trabajo y te llevaremos al inicio de sesión de tu organización.",
  continue: "Continuar",
  backToLogin: "Volver al inicio de sesión",
  noProviderForEmail:
    "Ninguna organización tiene inicio de sesión único para el dominio de este correo. Si la tuya lo tenía, vuelve y restablece tu contraseña.",
  "org-activity:sso.join-role-changed:detailed":
    "{actor} cambió a {role} el rol de quienes se unen al iniciar sesión",
  leavingTitle: "Yendo al inicio de sesión de tu organización",
  goToProvider: "Ir ahora",
  failedTitle: "El inicio de sesión único no ha funcionado",
  arrivedTitle: "Lo que envió el proveedor",
  finishLoggingIn: "Termina de iniciar sesión",
  arrivedDescription: "Solo lo ven los propietarios de la organización.",
  nothing: "(falta)",
  tryAgain: "Intentarlo de nuevo",
  goBack: "Volver",
  signUpTitle: "Termina de registrarte",
  createAccount: "Crear cuenta",
  linkTitle: "¿Vincular tu cuenta?",
  linkDescription:
    "Ya tienes una cuenta como {email}. Una vez vinculada, el proveedor de identidad de «{orgName}» podrá iniciar sesión en ella para abrir esa organización.",
  linkMyAccount: "Vincular mi cuenta",
  openTheMailedLink:
    "Te hemos enviado un enlace. Para confirmarlo, ábrelo en este navegador o inicia sesión como de costumbre.",
  logInToConfirm: "Para confirmarlo, inicia sesión como de costumbre.",
  logInAnotherWay: "Iniciar sesión de otra forma",
  proofTitle: "Confirma que eres tú",
  proofRequired:
    "El inicio de sesión de tu organización solo abre esa organización. Para ir más allá, confirma de otra forma que eres tú.",
  proofDescription:
    "El inicio de sesión de tu organización solo abre esa organización. El resto de tu cuenta necesita una prueba tuya.",
  proofByLinkOnly:
    "Hasta ahora, solo el inicio de sesión de tu organización responde por esta cuenta. Para abrir algo fuera de esa organización, confírmalo una vez por correo.",
  providerDidNotAsk:
    "El proveedor de tu organización no ha indicado que te pidiera iniciar sesión de nuevo, así que hace falta otra prueba.",
  proofButton: "Confirmar y continuar",
  yourPassword: "Tu contraseña",
  continueWithSsoOf: "Continuar con el SSO de {name}",
  emailMeALink: "Enviarme un enlace",
  proofLinkSent: "Te hemos enviado un enlace. Ábrelo en este navegador.",
  proofMailBody:
    "Alguien que entró a través de tu organización quiere abrir el resto de tu cuenta o hacer un cambio delicado. Si eres tú, abre este enlace en el mismo navegador.",
  proofMailFootnote:
    "El enlace funciona una vez, durante {duration}. Si no lo pediste, no se lo des a nadie.",
  whichAreYours: "¿Cuáles de estos añadiste tú?",
  unprovenExplained:
    "Quien administra el inicio de sesión de tu organización también pudo añadirlos. Los que no marques se eliminan.",
  aPassword: "Una contraseña",
  aSecondFactor: "La verificación en dos pasos, con sus códigos de recuperación",
  reviewedNotice: "Has revisado tu cuenta y se ha eliminado lo que no conservaste.",
  passwordWasRemoved: "Ya no tiene contraseña.",
  secondFactorWasRemoved: "La verificación en dos pasos está desactivada.",
  addedAt: "Añadido {time}",
  othersAreLoggedOut:
    "Esto cierra la sesión en tus otros dispositivos y desconecta tus aplicaciones.",
  reviewAgain: "Tu cuenta acaba de cambiar. Revisa esta página de nuevo.",
  limitNotice: "Parte de tu cuenta está oculta hasta que confirmes que eres tú.",
  openTheRest: "Abrir el resto de tu cuenta",
  confirmSubject: "Confirma el inicio de sesión único para tu cuenta",
  confirmBody:
    "Alguien ha iniciado sesión con este correo en el proveedor de identidad de tu organización y quiere vincular ese acceso a tu cuenta.",
  confirmAdvice: "Si no has sido tú, ignora este correo. No ha cambiado nada.",
  confirmButton: "Revisar la vinculación",
  confirmFootnote: "El enlace funciona durante {duration}, en el navegador donde empezaste.",
  linkedNotice:
    "Se ha vinculado a tu cuenta el inicio de sesión único de una organización, que ahora puede entrar en ella.",
  unlinkedNotice: "Se ha desvinculado de tu cuenta el inicio de sesión único de una organización.",
  providerSavedNotice:
    "Se ha guardado desde tu cuenta el proveedor de identidad de una organización. Decide quién puede iniciar sesión como sus miembros. Si lo deshaces, se suspende allí el inicio de sesión único y se cierran las sesiones de quienes lo usan.",
  loggedOutSubject: "Cerramos tus sesiones para proteger tu cuenta",
  loggedOutBody:
    "Un intruso podría haber cambiado el inicio de sesión único de tu organización y haber entrado con tu cuenta. Por eso cerramos tus sesiones y desconectamos tus aplicaciones.",
  loggedOutAdvice:
    "Si un correo de seguridad reciente habla de un cambio que no hiciste, pulsa «No fui yo» en él. Elimina los métodos de inicio de sesión y las claves de API que no sean tuyos.",
  loggedOutButton: "Revisar tus métodos de inicio de sesión",
  providerSavedFor:
    "El proveedor de identidad guardado para {orgName} (sin él, allí se detiene el inicio de sesión único)",
  loginThrough: "Inicio de sesión único con {orgName}",
  tab: "Inicio de sesión único",
  manage: "Gestionar",
  manageLinks: "Gestionar el inicio de sesión único",
  linksTitle: "Tu inicio de sesión único",
  linksDescription: "Las organizaciones cuyo proveedor de identidad puede iniciar tu sesión.",
  noLinkYet: "No has iniciado sesión a través de ninguna organización.",
  linkedAt: "Vinculada el {time}",
  unlink: "Desvincular",
  unlinkNamed: "Desvincular {orgName}",
  isUnlinked: "Ese proveedor ya no puede iniciar tu sesión.",
  noSuchLink: "Tu cuenta no está vinculada a esa organización.",
  brokenProviderAdvice:
    "Exige el inicio de sesión único. Si su proveedor falla, como propietario puedes repararlo o dejar de exigirlo.",
  settingsTitle: "Inicio de sesión único",
  saved: "El proveedor está guardado.",
  domainsTitle: "1. Dominios",
  domainsDescription:
    "Tu proveedor solo puede dar acceso a personas con un correo de un dominio verificado. Añade el registro TXT en tu DNS y déjalo ahí.",
  domain: "Dominio",
  addDomain: "Añadir dominio",
  domainAdded: "Ahora añade este registro TXT y después verifica el dominio.",
  domainVerified: "El dominio está verificado.",
  verified: "Verificado",
  notVerified: "Sin verificar",
  recordMissing: "Falta el registro",
  verify: "Verificar",
  verifyNamed: "Verificar {domain}",
  remove: "Quitar",
  removeNamed: "Quitar {domain}",
  recordName: "Nombre del registro TXT",
  recordValue: "Su valor",
  providerTitle: "2. Proveedor de identidad",
  providerDescription: "Elige uno de los dos protocolos.",
  replacingExplained:
    "Un certificado o un secreto nuevo mantiene todas las vinculaciones. Con un emisor nuevo, hay que repetir la prueba, todos deben vincularse otra vez y hay que rehacer las claves de API y las aplicaciones que dependen del inicio de sesión único.",
  protocol: "Protocolo",
  issuer: "Emisor",
  fingerprints: "Certificados (SHA-256)",
  suspendedWarning:
    "Este proveedor no deja entrar a nadie, porque puede que lo guardara un intruso. Guárdalo de nuevo, con metadatos o credenciales recién obtenidos del propio proveedor.",
  certificateExpires: "El certificado caduca",
  certificateWarning:
    "El certificado de firma ha caducado o caducará pronto. Renuévalo en tu proveedor y guarda aquí los nuevos metadatos.",
  wantsSignedRequests:
    "Los metadatos piden solicitudes firmadas, y las nuestras no lo están. Si la prueba falla en el proveedor, desactiva allí ese requisito.",
  useSaml: "Usar SAML",
  useOidc: "Usar OpenID Connect",
  acsUrl: "URL de ACS (URL de respuesta, destinatario)",
  entityId: "ID de entidad (audiencia). Nuestros metadatos también están en esta URL.",
  redirectUri: "URI de redirección",
  samlAtEntra:
    "En Aplicaciones empresariales, crea tu propia aplicación y elige Inicio de sesión único, SAML. Escribe el identificador y la URL de respuesta, asigna usuarios y descarga el XML de metadatos de federación.",
  samlAtOkta:
    "En Applications, crea una integración SAML 2.0. Escribe Single sign-on URL y Audience URI, añade un atributo llamado email, asigna personas y guarda la página de Metadata URL.",
  samlAtGoogle:
    "En Aplicaciones web y móviles, añade una aplicación SAML personalizada y descarga los metadatos. Escribe la URL de ACS y el ID de entidad, deja el correo principal como ID de nombre y activa la aplicación para tus usuarios.",
  otherProviders: "Otros",
  samlElsewhere:
    "Firma con SHA-256, rellena Audience y Recipient, y desactiva el cifrado y las solicitudes firmadas. En Keycloak, es «Client signature required».",
  oidcAtEntra:
    "En Registros de aplicaciones, registra una aplicación web de un solo inquilino con esta URI de redirección y añade un secreto de cliente. El emisor es https://login.microsoftonline.com/TENANT-ID/v2.0.",
  oidcAtOkta:
    "En Applications, crea una aplicación web OIDC con esta URI de redirección y asigna personas. El emisor es tu dominio de Okta, como https://example.okta.com.",
  oidcAtGoogle:
    "En la consola de Google Cloud, crea un cliente de OAuth para una aplicación web interna con esta URI de redirección. El emisor es https://accounts.google.com.",
  metadataFile: "El archivo de metadatos de tu proveedor",
  metadata: "O pega su XML",
  saveSaml: "Guardar proveedor SAML",
  clientId: "ID de cliente",
  clientSecret: "Secreto de cliente",
  secretHint: "Se guarda cifrado y no se vuelve a mostrar.",
  saveOidc: "Guardar proveedor OpenID",
  removeProvider: "Quitar este proveedor",
  yesRemoveIt: "Sí, quitar este proveedor",
  testTitle: "3. Prueba",
  testExplained:
    "Inicia sesión en el proveedor con tu propia identidad. Si funciona, tu cuenta se vincula y los demás también podrán entrar.",
  isLiveExplained:
    "Las personas de tus dominios pueden entrar con «Continuar con SSO» o en esta URL.",
  loginUrl: "URL de inicio de sesión",
  live: "Activo",
  notTested: "Sin probar",
  testLogin: "Probar el inicio de sesión",
  testPassed: "La prueba ha funcionado. El inicio de sesión único está activo.",
  rulesTitle: "4. Reglas",
  isRequiredExplained:
    "Los miembros deben entrar a través de tu proveedor cada 24 horas. Los invitados, cuyo correo es de otro dominio, no.",
  isOptionalExplained:
    "Los miembros también pueden abrir la organización tras entrar de otra forma. Si exiges el inicio de sesión único, les avisamos por correo, y sus claves de API y aplicaciones anteriores dejan de funcionar aquí.",
  requireIt: "Exigir el inicio de sesión único",
  stopRequiring: "Dejar de exigirlo",
  joinRole: "Rol de quienes se unen al iniciar sesión",
  saveRole: "Guardar rol",
  changedSubject: "El inicio de sesión único de tu organización ha cambiado",
  changedAdvice:
    "Quien controla estos ajustes decide quién entra en la organización. Si no lo esperabas, revísalos ahora.",
  warningSubject: "El inicio de sesión único de tu organización necesita atención",
  warningAdvice: "Corrígelo para que tus miembros puedan seguir iniciando sesión.",
  requiredSubject: "Tu organización exige ahora el inicio de sesión único",
  requiredBody:
    "Para abrir «{orgName}», ahora debes entrar a través de su proveedor de identidad. Tus otras organizaciones y métodos de acceso no cambian.",
  requiredKeys:
    "Tus claves de API y aplicaciones conectadas dejan de funcionar allí, salvo que las crearas solo para esa organización tras entrar de esa forma. Tus ajustes señalan las que debes volver a crear.",
  requiredButton: "Abrir la organización",
  openSettings: "Abrir los ajustes de SSO",
  ssoRequired:
    "Esta organización exige el inicio de sesión único. Entra a través de su proveedor. Una clave de API o una aplicación conectada debe crearse después, y solo para esta organización.",
  notSetUp:
    "Esta organización no tiene inicio de sesión único, o un propietario aún no lo ha probado.",
  isSuspended:
    "El inicio de sesión único de esta organización está suspendido hasta que un propietario vuelva a guardar el proveedor.",
  notEntitled: "El inicio de sesión único no está disponible para esta organización.",
  testItFirst: "Primero configura un proveedor y prueba el inicio de sesión.",
  noVerifiedDomain:
    "No hay ningún dominio verificado, así que nadie puede entrar con el proveedor. Verifica primero un dominio.",
  changedMeanwhile: "Otro propietario acaba de cambiar el proveedor. Vuelve a mirar los ajustes.",
  attemptExpired:
    "Este inicio de sesión ha caducado, ya se usó o empezó en otro navegador. Empieza de nuevo.",
  linkRequired:
    "Este correo ya tiene una cuenta. Su titular debe confirmar la vinculación una vez.",
  forAnotherAccount: "El proveedor te ha identificado como {email}, que no es esta cuenta.",
  providerUnreachable:
    "El proveedor de identidad no ha respondido bien. Inténtalo de nuevo en un momento.",
  providerDenied:
    "El proveedor de identidad no te ha dejado entrar. Pregunta a su administrador si tienes asignada esta aplicación.",
  wrongClock:
    "La respuesta no es válida a nuestra hora, que es {now}. Revisa el reloj del proveedor.",
  wrongIssuer: "El emisor de la respuesta no es el guardado, que es {expected}.",
  wrongAudience: "La audiencia de la respuesta falta o es incorrecta. Debe ser {expected}.",
  wrongRecipient: "El destinatario de la respuesta falta o es incorrecto. Debe ser {expected}.",
  wrongRequest:
    "La respuesta del proveedor no menciona el inicio de sesión que empezó este navegador.",
  wrongSignature:
    "La firma no coincide con ningún certificado guardado, o la respuesta se ha alterado. Si el proveedor tiene un certificado nuevo, vuelve a guardar sus metadatos.",
  wrongTokenSignature: "La firma del token de identidad no coincide con las claves del proveedor.",
  wrongSecret:
    "El proveedor ha rechazado el ID o el secreto de cliente. Puede que el secreto haya caducado.",
  codeRejected: "El proveedor no ha dado un token de identidad válido para este inicio de sesión.",
  isUnsigned: "La respuesta no está firmada. El proveedor debe firmar la respuesta o la aserción.",
  isEncrypted: "La aserción, o parte de ella, está cifrada. Desactiva el cifrado en el proveedor.",
  unsupportedAlgorithm:
    "La respuesta está firmada con un algoritmo que no admitimos, como SHA-1, SHA-384 o ECDSA. En el proveedor, elige RSA con SHA-256 para la firma y para el resumen.",
  unsupportedTokenAlgorithm:
    "El token de identidad está firmado con un algoritmo que no admitimos, como HS256. En el proveedor, elige una clave de firma y RS256.",
  notOneAssertion: "La respuesta debe contener exactamente una aserción.",
  noExpiry:
    "La respuesta no dice cuándo caduca. Su SubjectConfirmationData debe tener NotOnOrAfter.",
  answerTooLarge:
    "La respuesta del proveedor es demasiado grande: el límite es de 64 KB y 2000 elementos. Probablemente incluye todos tus grupos. Pide a su administrador que deje de enviar grupos a esta aplicación, que no los lee.",
  noLastingSubject:
    "El proveedor no ha enviado un identificador que no cambie, o es demasiado largo. En el proveedor, elige un NameID persistente en vez de uno transitorio.",
  noEmail: "El proveedor no ha enviado ningún correo. Debe enviar un atributo llamado email.",
  emailUnverified:
    "El proveedor no responde de este correo: allí no está verificado o es de una cuenta personal. Si allí los usuarios no pueden editar su correo, su administrador puede hacer que envíe email_verified como true, o usar SAML sin ese atributo.",
  wrongDomain:
    "El proveedor ha enviado {email}, que no es de un dominio verificado por esta organización.",
  accountOnOtherDomain:
    "El correo de tu cuenta no es de un dominio verificado por esta organización. Entra de otra forma y vuelve a cambiarlo. Si no tienes contraseña, restablécela para obtener una.",
  ownerOnOtherDomain:
    "El correo de tu cuenta, {email}, no es de un dominio verificado por esta organización, así que el proveedor no puede darte acceso. Verifica ese dominio, cambia tu correo o pide que haga la prueba un propietario de un dominio verificado.",
  answeredAsAnother:
    "El proveedor ha enviado {email}, pero aquí has entrado como {own}. Usa la misma cuenta en el proveedor o cierra antes la sesión aquí.",
  closedToAdmins:
    "El inicio de sesión único no puede abrir esta cuenta. Entra primero de otra forma.",
  notInDirectory:
    "El directorio de tu organización no te incluye como activo. Pide a su administrador que te asigne esta aplicación.",
  wasRemoved:
    "Has dejado esta organización o te han quitado de ella. Para volver necesitas una nueva invitación.",
  notADomain: "Escribe un dominio, como example.com.",
  noSuchDomain: "Ese dominio no se ha añadido.",
  quotaDomains: "dominios",
  quotaDomainChanges: "cambios de dominios",
  dnsFailed: "El DNS no ha respondido. Inténtalo de nuevo en un momento.",
  recordNotFound:
    "No hemos encontrado en {recordName} un registro TXT con el valor {recordValue}. Un registro nuevo puede tardar en aparecer.",
  domainTaken:
    "Otra organización ha verificado {domain}. Debe quitarlo primero, o lo perderá 7 días después de borrarse su registro TXT.",
  giveOneKind: "Indica saml u oidc, pero no ambos.",
  isMissing: "Falta un valor obligatorio.",
  tooLong: "Un valor tiene más de {max} caracteres.",
  notXml: "Esto no es XML bien formado.",
  xmlHasDoctype: "No se acepta XML con DOCTYPE.",
  xmlTooLarge: "El XML tiene más de {max} elementos.",
  noMetadata: "Elige el archivo de metadatos de tu proveedor o pega su XML.",
  notOneProvider:
    "Los metadatos deben describir exactamente un proveedor de identidad (IDPSSODescriptor).",
  noEntityId: "Los metadatos no tienen un entityID válido.",
  noBinding:
    "Los metadatos no tienen un SingleSignOnService con el enlace HTTP-Redirect o HTTP-POST.",
  noCertificate: "Los metadatos deben tener entre 1 y {max} certificados de firma.",
  brokenCertificate: "No se puede leer un certificado de los metadatos.",
  mustBePublicHttps: "Las URL del proveedor deben usar https y un nombre de host público.",
  isMultiTenant:
    "Este emisor da acceso a personas de cualquier empresa. Usa el emisor de tu propio inquilino.",
  issuerDiffers:
    "El proveedor se identifica con otro emisor. Copia el emisor tal cual de su documento de descubrimiento. En Entra, usa el ID del inquilino y no su dominio.",
  noDiscoveryDocument: "Este emisor no tiene un documento de descubrimiento de OpenID.",
  "login:sso": "inicio de sesión único",
  "area:sso": "Inicio de sesión único",
  "activity:sso.provider-saved": "Proveedor de identidad guardado",
  "activity:sso.linked": "Inicio de sesión único vinculado",
  "activity:sso.unlinked": "Inicio de sesión único desvinculado",
  "activity:sso.reviewed": "Métodos de acceso o claves sin confirmar eliminados",
  "activity:sso.passed": "Sesión confirmada con el inicio de sesión único",
  "org-activity:sso.domain-added": "{actor} añadió el dominio {detail}",
  "org-activity:sso.domain-verified": "{actor} verificó el dominio {detail}",
  "org-activity:sso.domain-removed": "{actor} quitó el dominio {detail}",
  "org-activity:sso.record-missing":
    "Falta el registro TXT de {detail}, y el dominio dejará de estar verificado en 7 días",
  "org-activity:sso.domain-expired":
    "El dominio {detail} ya no está verificado porque falta su registro TXT",
  "org-activity:sso.certificate-expires":
    "La fecha de caducidad del certificado del proveedor de identidad es {detail}",
  "org-activity:sso.provider-set":
    "{actor} configuró un nuevo proveedor de identidad, que ahora debe probar un propietario",
  "org-activity:sso.provider-updated":
    "{actor} guardó nuevos certificados o credenciales del proveedor de identidad",
  "org-activity:sso.provider-suspended":
    "Se suspendió el inicio de sesión único y se cerraron las sesiones de sus usuarios, porque alguien que guardó el proveedor de identidad ha recuperado su cuenta. Guarda de nuevo el proveedor, si nadie lo ha hecho aún, y revisa los miembros y las reglas",
  "org-activity:sso.saver-left":
    "Quien guardó el proveedor de identidad ya no es propietario. Comprueba que todos los certificados guardados son de tu proveedor, o guarda de nuevo sus metadatos",
  "org-activity:sso.provider-removed": "{actor} quitó el proveedor de identidad",
  "org-activity:sso.tested": "{actor} probó el inicio de sesión único, que ya está activo",
  "org-activity:sso.required": "{actor} hizo obligatorio el inicio de sesión único",
  "org-activity:sso.optional": "{actor} hizo opcional el inicio de sesión único",
  "org-activity:sso.join-role-changed":
    "{actor} cambió el rol de quienes se unen al iniciar sesión",
  ownerMustBeOnDomain:
    "Solo un propietario con un correo de un dominio verificado puede cambiar los certificados de un proveedor que ya superó la prueba.",
  domainInUse:
    "Deja de exigir el inicio de sesión único antes de quitar un dominio que se verificó. Sus personas ya no podrían entrar con el proveedor, y algunas pasarían a ser invitadas.",
  loginOfMembership: "el acceso con el inicio de sesión único de la organización",
  domainRemoved: "Se quitó el dominio {domain}.",
  providerRemoved: "Se quitó el proveedor.",
  nowRequired: "El inicio de sesión único es ahora obligatorio.",
  nowOptional: "El inicio de sesión único es ahora opcional.",
  joinRoleSaved: "Quienes se unan al iniciar sesión reciben el rol de {role}.",
  removeDomainWarning: "¿Quitar {domain}?",
  removeVerifiedWarning:
    "Quienes tengan un correo allí ya no podrán entrar con tu proveedor. Siguen siendo miembros.",
  removeLastWarning:
    "Es tu único dominio verificado, así que el inicio de sesión único se detiene para todos.",
  removeUnverifiedWarning: "No está verificado, así que nadie inicia sesión con él.",
  yesRemoveDomain: "Sí, quitarlo",
  removeProviderWarning:
    "¿Quitar {issuer}? Nadie podrá entrar con él, se cierran las sesiones que abrió y termina el vínculo de cada miembro. Quienes no tengan otro método de acceso deberán restablecer su contraseña.",
  removeRequiredWarning: "El inicio de sesión único también deja de ser obligatorio.",
  unlinkWarning:
    "¿Desvincular {orgName}? Su proveedor no podrá iniciar tu sesión hasta que lo vuelvas a vincular, y puede cerrarse la sesión de otros dispositivos que entraron con él.",
  yesUnlink: "Sí, desvincular",
} satisfies Translation<typeof m>;
