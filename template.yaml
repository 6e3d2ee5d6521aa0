AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: serverless-idr, an identity resolver on Lambda and S3.

# What is needed twice is named once (&name) and then cited (*name). CloudFormation does not read
# that syntax, but never sees it: `sam build` writes it all out.
Metadata:
  cfn-lint: {config: {ignore_checks: [W1100, W1101]}}

Parameters:
  ExistingBucketName:
    Type: String
    Default: ""
    Description: A bucket to use, such as the one Pyx wrote. Empty makes a new one.
  IdentifierPath:
    Type: String
    Default: identifiers
    AllowedPattern: "[A-Za-z0-9_.-]+(/[A-Za-z0-9_.-]+)*"
    Description: The key prefix of schemes.
  DefaultNamespace:
    Type: String
    Default: gs1
    Description: The scheme that answers paths with no namespace, such as /01/...
  AppName:
    Type: String
    Default: serverless-idr
  DomainName:
    Type: String
    Default: ""
    Description: A custom domain, such as id.example.org. Set it before any code is printed.
  CertificateArn:
    Type: String
    Default: ""
    Description: An ACM certificate for DomainName, in this region, or in us-east-1 with CloudFront.
  UseCloudFront:
    Type: String
    Default: "false"
    AllowedValues: ["true", "false"]
  ResolverUrl:
    Type: String
    Default: ""
    Description: The public URL, if a proxy of your own stands in front.
  ResolveCacheSeconds:
    Type: Number
    Default: 0
    MinValue: 0
    Description: How long CloudFront, or without it a browser, may keep an answer to a scan.
  RateLimit:
    Type: Number
    Default: 1000
    Description: Requests a second, before the gateway answers 429.
  BurstLimit:
    Type: Number
    Default: 1250
    Description: The default is the account's quota in the regions where that is lowest.
  ImportConcurrency:
    Type: Number
    Default: 4
    MinValue: 2
    MaxValue: 1000
    Description: Import workers at once. They share the account's Lambda quota with scans.
  OldVersionDays:
    Type: Number
    Default: 0
    MinValue: 0
    Description: How long the bucket keeps an object's earlier versions. 0 keeps them for ever.
  LogRetentionDays:
    Type: Number
    Default: 30
    AllowedValues: [1, 3, 7, 14, 30, 60, 90, 180, 365, 731, 3653]
  AlarmTopicArn:
    Type: String
    Default: ""
    Description: An SNS topic for the alarms to notify.
  CheckLinks:
    Type: String
    Default: "false"
    AllowedValues: ["true", "false"]
    Description: Fetch the links' targets on a schedule and on request, and tell AlarmTopicArn of broken ones.
  CheckAllowHosts:
    Type: String
    Default: ""
    AllowedPattern: '[, ]*(([A-Za-z0-9_.-]+|\[[0-9A-Fa-f:.]+\]):[0-9]{1,5}([, ]+|$))*'
    Description: Each host:port, with commas, that link checks may reach though it is not public.
  ScanReports:
    Type: String
    Default: "true"
    AllowedValues: ["true", "false"]
    Description: Count scans for reports, through a log subscription and two functions.
  ReplicaBucketName:
    Type: String
    Default: ""
    Description: The bucket of a standby stack, to which every new object is then copied.
  BrandDomainNames:
    Type: String
    Default: ""
    AllowedPattern: "([a-z0-9.-]+(,[a-z0-9.-]+)*)?"
    Description: More names for CloudFront, with commas between them. CertificateArn must cover them.
  UseCognito:
    Type: String
    Default: "false"
    AllowedValues: ["true", "false"]
    Description: Add a user pool for people to sign in with, if you have no provider of your own.
  OidcIssuer:
    Type: String
    Default: ""
    AllowedPattern: "(https://[!-~]+)?"
    Description: The OpenID Connect provider that people sign in with.
  OidcClientId: {Type: String, Default: ""}
  OidcAudience: {Type: String, Default: ""}
  OidcScope: {Type: String, Default: ""}
  OidcGroupsClaim: {Type: String, Default: ""}

Rules:
  CognitoNeedsDomain:
    RuleCondition: !Equals [!Ref UseCognito, "true"]
    Assertions:
      - Assert: !Or [!Not [!Equals [!Ref DomainName, ""]], !Not [!Equals [!Ref ResolverUrl, ""]]]
        AssertDescription: UseCognito needs DomainName or ResolverUrl, for people to come back to.
      - Assert: !Equals [!Ref OidcIssuer, ""]
        AssertDescription: Give either UseCognito or OidcIssuer.
  IssuerNeedsClient:
    RuleCondition: !Not [!Equals [!Ref OidcIssuer, ""]]
    Assertions:
      - Assert: !Not [!Equals [!Ref OidcClientId, ""]]
        AssertDescription: OidcIssuer needs OidcClientId.
  ReplicationNeedsOurBucket:
    RuleCondition: !Not [!Equals [!Ref ReplicaBucketName, ""]]
    Assertions:
      - Assert: !Equals [!Ref ExistingBucketName, ""]
        AssertDescription: The stack cannot set up replication on ExistingBucketName.
  DomainNeedsCertificate:
    RuleCondition: !Not [!Equals [!Ref DomainName, ""]]
    Assertions:
      - Assert: !Not [!Equals [!Ref CertificateArn, ""]]
        AssertDescription: DomainName needs CertificateArn.
  CloudFrontNeedsDomain:
    RuleCondition: !Equals [!Ref UseCloudFront, "true"]
    Assertions:
      - Assert: !Not [!Equals [!Ref DomainName, ""]]
        AssertDescription: UseCloudFront needs DomainName.

Conditions:
  MakesBucket: !Equals [!Ref ExistingBucketName, ""]
  Replicates: !And [!Condition MakesBucket, !Not [!Equals [!Ref ReplicaBucketName, ""]]]
  HasDomain: !Not [!Equals [!Ref DomainName, ""]]
  HasResolverUrl: !Not [!Equals [!Ref ResolverUrl, ""]]
  HasCloudFront: !Equals [!Ref UseCloudFront, "true"]
  HasCertificate: !Not [!Equals [!Ref CertificateArn, ""]]
  HasGatewayDomain: !And [!Condition HasDomain, !Not [!Condition HasCloudFront]]
  ExpiresOldVersions: !Not [!Equals [!Ref OldVersionDays, "0"]]
  HasAlarmTopic: !Not [!Equals [!Ref AlarmTopicArn, ""]]
  ChecksLinks: !Equals [!Ref CheckLinks, "true"]
  CountsScans: !Equals [!Ref ScanReports, "true"]
  HasCognito: !Equals [!Ref UseCognito, "true"]
  HasBrandDomains: !Not [!Equals [!Ref BrandDomainNames, ""]]
  CountsScansAtTheEdge: !And [!Condition CountsScans, !Condition HasCloudFront]

Mappings:
  Managed:
    Policy:
      CachingDisabled: 4135ea2d-6df8-44a3-9df3-4b5a84be39ad
      AllViewerExceptHost: b689b0a8-53d0-40ab-baf2-68738e2966ac

Globals:
  Function:
    Runtime: python3.13
    Architectures: [x86_64]
    MemorySize: 1024
    Timeout: 28
    Layers: [!Ref SharedLayer]
    LoggingConfig:
      LogGroup: !Ref Logs
    Environment:
      Variables:
        APP_NAME: !Ref AppName
        DEFAULT_NAMESPACE: !Ref DefaultNamespace
        IDENTIFIER_PATH: !Ref IdentifierPath
        OBJECT_STORAGE_BUCKET_NAME: &bucket !If [MakesBucket, !Ref Bucket, !Ref ExistingBucketName]
        OIDC_ISSUER: !If [HasCognito, !GetAtt UserPool.ProviderURL, !Ref OidcIssuer]
        OIDC_CLIENT_ID: !If [HasCognito, !Ref UserPoolClient, !Ref OidcClientId]
        OIDC_AUDIENCE: !Ref OidcAudience
        OIDC_SCOPE: !Ref OidcScope
        OIDC_GROUPS_CLAIM: !Ref OidcGroupsClaim
        POWERTOOLS_METRICS_NAMESPACE: !Ref AWS::StackName
        # Naming the API here would be circular. When this is empty, its id is read from the event.
        RESOLVER_DOMAIN: !If [HasResolverUrl, !Ref ResolverUrl, !If [HasDomain, !Sub "https://${DomainName}", ""]]
        # So would a !Ref to the bucket that triggers a function. Its name is spelt out throughout.
        IMPORTS_BUCKET_NAME: &imports-bucket !Sub ${AWS::StackName}-imports-${AWS::AccountId}-${AWS::Region}
        # `sam local` can set only variables that the template declares.
        API_KEY: ""
        OBJECT_STORAGE_ENDPOINT: ""
        OBJECT_STORAGE_ACCESS_KEY: ""
        OBJECT_STORAGE_SECRET_KEY: ""

Resources:
  # Storage

  Bucket:
    Type: AWS::S3::Bucket
    Condition: MakesBucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      VersioningConfiguration: {Status: Enabled}
      BucketEncryption: &encrypted
        ServerSideEncryptionConfiguration:
          - ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}
      PublicAccessBlockConfiguration: &private
        BlockPublicAcls: true
        BlockPublicPolicy: true
        IgnorePublicAcls: true
        RestrictPublicBuckets: true
      ReplicationConfiguration: !If
        - Replicates
        - Role: !GetAtt ReplicationRole.Arn
          Rules:
            - Id: Standby
              Status: Enabled
              Priority: 1
              Filter: {Prefix: ""}
              DeleteMarkerReplication: {Status: Enabled}
              Destination:
                Bucket: &replica-arn !Sub arn:${AWS::Partition}:s3:::${ReplicaBucketName}
        - !Ref AWS::NoValue
      LifecycleConfiguration:
        Rules:
          # A job leaves the listing first and its problems go last, so nothing leads to what is gone.
          - {Id: JobListing, Status: Enabled, Prefix: _imports/by-time/, ExpirationInDays: 90}
          - {Id: Jobs, Status: Enabled, Prefix: _imports/jobs/, ExpirationInDays: 97}
          - Id: OldImportProgress
            Status: Enabled
            Prefix: _imports/
            ExpirationInDays: 104
            NoncurrentVersionExpiration: {NoncurrentDays: 1}
          - Id: OldCatalogues
            Status: Enabled
            Prefix: _catalogue/
            ExpiredObjectDeleteMarker: true
            NoncurrentVersionExpiration: {NoncurrentDays: 1}
          - {Id: OldChecks, Status: Enabled, Prefix: _checks/, NoncurrentVersionExpiration: {NoncurrentDays: 1}}
          - Id: OldScanTotals
            Status: Enabled
            Prefix: _scans/
            ExpiredObjectDeleteMarker: true
            NoncurrentVersionExpiration: {NoncurrentDays: 1}
          # The ids that tell a repeat outlive any line that could repeat them.
          - {Id: ScanInbox, Status: Enabled, Prefix: _scans/inbox/, ExpirationInDays: 14}
          - {Id: UnreadScans, Status: Enabled, Prefix: _scans/unread/, ExpirationInDays: 14}
          - {Id: ScanIds, Status: Enabled, Prefix: _scans/seen/, ExpirationInDays: 30}
          - !If
            - ExpiresOldVersions
            - Id: OldVersions
              Status: Enabled
              NoncurrentVersionExpiration: {NoncurrentDays: !Ref OldVersionDays}
            - !Ref AWS::NoValue

  BucketPolicy:
    Type: AWS::S3::BucketPolicy
    Condition: MakesBucket
    Properties:
      Bucket: !Ref Bucket
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Deny
            Principal: "*"
            Action: s3:*
            Resource: [!GetAtt Bucket.Arn, !Sub "${Bucket.Arn}/*"]
            Condition: {Bool: {aws:SecureTransport: "false"}}

  ReplicationRole:
    Type: AWS::IAM::Role
    Condition: Replicates
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Effect: Allow, Principal: {Service: s3.amazonaws.com}, Action: sts:AssumeRole}

  ReplicationPolicy: # apart from the role, since the bucket names that
    Type: AWS::IAM::Policy
    Condition: Replicates
    Properties:
      PolicyName: replicate
      Roles: [!Ref ReplicationRole]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Effect: Allow, Action: [s3:GetReplicationConfiguration, s3:ListBucket], Resource: !GetAtt Bucket.Arn}
          - Effect: Allow
            Action: [s3:GetObjectVersionForReplication, s3:GetObjectVersionAcl, s3:GetObjectVersionTagging]
            Resource: !Sub ${Bucket.Arn}/*
          - Effect: Allow
            Action: [s3:ReplicateObject, s3:ReplicateDelete, s3:ReplicateTags]
            Resource: !Sub ["${Replica}/*", {Replica: *replica-arn}]

  ImportsBucket:
    Type: AWS::S3::Bucket
    Properties:
      BucketName: *imports-bucket
      BucketEncryption: *encrypted
      PublicAccessBlockConfiguration: *private
      # The console uploads by a presigned URL, which is the only credential.
      CorsConfiguration:
        CorsRules:
          - {AllowedMethods: [PUT], AllowedOrigins: ["*"], AllowedHeaders: ["*"]}
      LifecycleConfiguration:
        Rules:
          - {Id: Uploads, Status: Enabled, Prefix: uploads/, ExpirationInDays: 7}
          - {Id: Chunks, Status: Enabled, Prefix: work/, ExpirationInDays: 7}
          - {Id: Outputs, Status: Enabled, Prefix: outputs/, ExpirationInDays: 7}
          - {Id: Unfinished, Status: Enabled, AbortIncompleteMultipartUpload: {DaysAfterInitiation: 1}}

  ApiKey:
    Type: AWS::SecretsManager::Secret
    Properties:
      Description: The root key of the resolver.
      GenerateSecretString: {PasswordLength: 48, ExcludePunctuation: true}

  SharedLayer:
    Type: AWS::Serverless::LayerVersion
    Metadata: {BuildMethod: makefile, BuildArchitecture: x86_64}
    Properties:
      ContentUri: layers/
      # These do not fit in the functions' descriptions, which have the layer's version instead.
      Description: !Join [" ", [!Ref UseCognito, !Ref OidcIssuer, !Ref OidcClientId, !Ref OidcAudience, !Ref OidcScope, !Ref OidcGroupsClaim]]
      CompatibleRuntimes: [python3.13]
      CompatibleArchitectures: [x86_64]
      RetentionPolicy: Delete
      PublishLambdaVersion: true

  # HTTP. A REST API, because an HTTP API decodes %2F before the function sees it.

  Api:
    Type: AWS::Serverless::Api
    # `sam local` finds no route through ${Function.Alias}, so the URIs spell each alias out.
    DependsOn: [ResolveFunctionAliaslive, IdentifiersFunctionAliaslive, LinksFunctionAliaslive, AdminFunctionAliaslive]
    Properties:
      Name: !Ref AWS::StackName
      StageName: live
      OpenApiVersion: "3.0.1" # without this, SAM adds a second stage
      AlwaysDeploy: true
      EndpointConfiguration: {Type: REGIONAL}
      MethodSettings:
        - ResourcePath: /*
          HttpMethod: "*"
          ThrottlingRateLimit: !Ref RateLimit
          ThrottlingBurstLimit: !Ref BurstLimit
      GatewayResponses: # without the header, a browser shows a network error for the gateway's own
        DEFAULT_4XX:
          ResponseParameters: &any-origin {Headers: {Access-Control-Allow-Origin: "'*'"}}
        DEFAULT_5XX:
          ResponseParameters: *any-origin
        MISSING_AUTHENTICATION_TOKEN: # the gateway's name for an unknown method
          StatusCode: "404"
          ResponseParameters: *any-origin
          ResponseTemplates:
            application/json: '{"title":"Not Found","status":404,"detail":"There is no such route."}'
      # The paths of idr/routes.py, which a test holds this to. ANY would say the same as these
      # lists of methods, but the emulator that the stack is tested on drops it.
      DefinitionBody:
        openapi: "3.0.1"
        info: {title: !Ref AWS::StackName, version: "1.0"}
        # PNG answers and UTF-16 bodies must pass as bytes. An update can fail on the API's own property.
        x-amazon-apigateway-binary-media-types: ["*/*"]
        paths:
          /: &resolve
            get: &to-resolve
              responses: {}
              x-amazon-apigateway-integration: &integration
                type: aws_proxy
                httpMethod: POST
                uri: !Sub arn:${AWS::Partition}:apigateway:${AWS::Region}:lambda:path/2015-03-31/functions/${ResolveFunction.Arn}:live/invocations
            head: *to-resolve
            options: *to-resolve
            post: *to-resolve
            put: *to-resolve
            patch: *to-resolve
            delete: *to-resolve
          /{proxy+}: *resolve
          /admin: *resolve
          /api: *resolve
          /api/{version}: *resolve
          /api/{version}/{proxy+}: *resolve
          /identifiers: &identifiers
            get: &to-identifiers
              responses: {}
              x-amazon-apigateway-integration:
                <<: *integration
                uri: !Sub arn:${AWS::Partition}:apigateway:${AWS::Region}:lambda:path/2015-03-31/functions/${IdentifiersFunction.Arn}:live/invocations
            head: *to-identifiers
            options: *to-identifiers
            post: *to-identifiers
            put: *to-identifiers
            patch: *to-identifiers
            delete: *to-identifiers
          /identifiers/{proxy+}: *identifiers
          /api/{version}/identifiers: *identifiers
          /resolver: &links
            get: &to-links
              responses: {}
              x-amazon-apigateway-integration:
                <<: *integration
                uri: !Sub arn:${AWS::Partition}:apigateway:${AWS::Region}:lambda:path/2015-03-31/functions/${LinksFunction.Arn}:live/invocations
            head: *to-links
            options: *to-links
            post: *to-links
            put: *to-links
            patch: *to-links
            delete: *to-links
          /resolver/{proxy+}: *links
          /api/{version}/resolver: *links
          /api/{version}/resolver/{proxy+}: *links
          /admin/{proxy+}: &admin
            get: &to-admin
              responses: {}
              x-amazon-apigateway-integration:
                <<: *integration
                uri: !Sub arn:${AWS::Partition}:apigateway:${AWS::Region}:lambda:path/2015-03-31/functions/${AdminFunction.Arn}:live/invocations
            head: *to-admin
            options: *to-admin
            post: *to-admin
            put: *to-admin
            patch: *to-admin
            delete: *to-admin

  ResolvePermission:
    Type: AWS::Lambda::Permission
    Properties: &api-may-invoke
      FunctionName: !Ref ResolveFunction.Alias
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*

  IdentifiersPermission:
    Type: AWS::Lambda::Permission
    Properties: {<<: *api-may-invoke, FunctionName: !Ref IdentifiersFunction.Alias}

  LinksPermission:
    Type: AWS::Lambda::Permission
    Properties: {<<: *api-may-invoke, FunctionName: !Ref LinksFunction.Alias}

  AdminPermission:
    Type: AWS::Lambda::Permission
    Properties: {<<: *api-may-invoke, FunctionName: !Ref AdminFunction.Alias}

  ResolveFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      # An update changes a function's layer and its code in two steps, so callers use an alias, which
      # moves once both are done. SAM cannot see that a parameter has changed, but CloudFormation
      # publishes a version when these descriptions do: name every parameter that a function reads.
      <<: &published
        AutoPublishAlias: live
        AutoPublishAliasAllProperties: true
        VersionDeletionPolicy: Delete
        Description: &settings !Sub
          - >-
            ${AppName} ${DefaultNamespace} ${IdentifierPath} ${ExistingBucketName} ${ResolverUrl} ${DomainName}
            ${ResolveCacheSeconds} ${UseCloudFront} ${ScanReports} ${CheckLinks} ${Layer}
          - Layer: !Select [7, !Split [":", !Ref SharedLayer]]
        VersionDescription: *settings
      CodeUri: functions/resolve/
      Handler: idr_resolve.handler.handle
      MemorySize: 512
      Environment:
        Variables:
          RESOLVE_CACHE_SECONDS: !Ref ResolveCacheSeconds
          BEHIND_CDN: !Ref UseCloudFront
          SCAN_REPORTS: !Ref ScanReports
      Policies:
        - Statement:
            - &list # without it, S3 answers 403 for a missing key
              Effect: Allow
              Action: s3:ListBucket
              Resource: &bucket-arn !Sub ["arn:${AWS::Partition}:s3:::${Name}", {Name: *bucket}]
            - &read
              Effect: Allow
              Action: s3:GetObject
              Resource: &everything !Sub ["${Data}/*", &data {Data: *bucket-arn}]
            - Effect: Deny
              Action: s3:GetObject
              Resource:
                - &keys !Sub ["${Data}/_keys/*", *data]
                - &jobs !Sub ["${Data}/_imports/*", *data]
                - &journals !Sub ["${Data}/_undo/*", *data]
                - &catalogues !Sub ["${Data}/_catalogue/*", *data]
                - &checks !Sub ["${Data}/_checks/*", *data]
                - &scans !Sub ["${Data}/_scans/*", *data]
                - &history !Sub ["${Data}/_history/*", *data]
                - !Sub ["${Data}/_runs/*", *data]
                - &members !Sub ["${Data}/_members/*", *data]
                - &changes !Sub ["${Data}/_changes/*", *data]

  IdentifiersFunction:
    Type: AWS::Serverless::Function
    Properties:
      <<: *published
      CodeUri: functions/identifiers/
      Handler: idr_identifiers.handler.handle
      Environment:
        Variables:
          API_KEY_SECRET_ARN: !Ref ApiKey
          IMPORT_QUEUE_URL: !Ref ImportQueue
      Policies:
        - Statement:
            - *list
            - *read
            - &read-root-key {Effect: Allow, Action: secretsmanager:GetSecretValue, Resource: !Ref ApiKey}
            - &send-work {Effect: Allow, Action: sqs:SendMessage, Resource: !GetAtt ImportQueue.Arn}
            - Effect: Allow
              Action: s3:PutObject
              Resource:
                - &schemes !Sub ["${Data}/${IdentifierPath}/*", *data]
                - *jobs
                - *changes
                - &deleted-schemes !Sub ["${Data}/_schemes/*", *data]
                - !Sub ["${Data}/_index/spellings/*", *data]

  LinksFunction:
    Type: AWS::Serverless::Function
    Properties:
      <<: *published
      CodeUri: functions/links/
      Handler: idr_links.handler.handle
      Environment:
        Variables:
          API_KEY_SECRET_ARN: !Ref ApiKey
      Policies:
        - Statement:
            - *list
            - *read
            - *read-root-key
            - &write {Effect: Allow, Action: s3:PutObject, Resource: *everything}
            - Effect: Deny
              Action: s3:PutObject
              Resource: [*schemes, *deleted-schemes, *keys, *members, *changes, *jobs, *journals, *catalogues, *checks, *scans]

  AdminFunction:
    Type: AWS::Serverless::Function
    Properties:
      <<: *published
      CodeUri: functions/admin/
      Handler: idr_admin.handler.handle
      EphemeralStorage: {Size: 2048} # search keeps catalogues in half of it
      Environment:
        Variables:
          API_KEY_SECRET_ARN: !Ref ApiKey
          IMPORT_QUEUE_URL: !Ref ImportQueue
          # So that a report can say why scans may be missing from it.
          RESOLVE_CACHE_SECONDS: !Ref ResolveCacheSeconds
          SCAN_REPORTS: !Ref ScanReports
          # A !Ref would be circular, since that function names the API.
          CHECKS_FUNCTION_NAME: !If [ChecksLinks, &checks-function !Sub "${AWS::StackName}-checks", ""]
      Policies:
        - Statement:
            - *list
            - *read
            - *read-root-key
            - Effect: Allow
              Action: lambda:InvokeFunction
              Resource: !Sub
                - arn:${AWS::Partition}:lambda:${AWS::Region}:${AWS::AccountId}:function:${Name}
                - {Name: *checks-function}
            - *write # schemes too, which hold a summary of their brands
            - {Effect: Allow, Action: s3:DeleteObject, Resource: *catalogues}
            - *send-work
            - Effect: Allow
              Action: s3:PutObject
              Resource: !Sub
                - ${Imports}/uploads/*
                - &imports
                  Imports: &imports-arn !Sub ["arn:${AWS::Partition}:s3:::${Name}", {Name: *imports-bucket}]
            - Effect: Allow
              Action: s3:GetObject
              Resource: &outputs !Sub ["${Imports}/outputs/*", *imports]

  # Imports

  ImportQueue:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      VisibilityTimeout: 360
      # A day of throttling. The worker gives a message up itself, after four or five real tries.
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetterQueue.Arn, maxReceiveCount: 240}

  DeadLetterQueue:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      VisibilityTimeout: 180
      MessageRetentionPeriod: 1209600

  ImportFunction:
    Type: AWS::Serverless::Function
    Properties:
      <<: *published
      CodeUri: functions/imports/
      Handler: idr_imports.handler.handle
      MemorySize: 2048 # one whole core
      Timeout: 900
      EphemeralStorage: {Size: 10240}
      Environment:
        Variables:
          IMPORT_QUEUE_URL: !Ref ImportQueue
      EventInvokeConfig:
        MaximumRetryAttempts: 2
        DestinationConfig:
          OnFailure: {Type: SQS, Destination: !GetAtt DeadLetterQueue.Arn}
      Policies:
        - Statement:
            - *list
            - *read
            - *send-work
            - {Effect: Allow, Action: s3:PutObject, Resource: [*schemes, *deleted-schemes, *jobs, *journals, *changes]}
            - &list-imports {Effect: Allow, Action: s3:ListBucket, Resource: *imports-arn}
            - &read-imports {Effect: Allow, Action: s3:GetObject, Resource: !Sub ["${Imports}/*", *imports]}
            - {Effect: Allow, Action: s3:PutObject, Resource: !Sub ["${Imports}/work/*", *imports]}
      Events:
        Dropped:
          Type: S3
          Properties:
            Bucket: !Ref ImportsBucket
            Events: s3:ObjectCreated:*
            Filter: {S3Key: {Rules: [{Name: prefix, Value: incoming/}]}}
        Uploaded:
          Type: S3
          Properties:
            Bucket: !Ref ImportsBucket
            Events: s3:ObjectCreated:*
            Filter: {S3Key: {Rules: [{Name: prefix, Value: uploads/}]}}

  ImportWorkerFunction:
    Type: AWS::Serverless::Function
    Properties:
      <<: *published
      CodeUri: functions/imports/
      Handler: idr_imports.handler.work
      MemorySize: 2048
      Timeout: 300
      RecursiveLoop: Allow # a long listing is a chain of messages, each of which moves its cursor on
      EphemeralStorage: {Size: 10240}
      Environment:
        Variables:
          IMPORT_QUEUE_URL: !Ref ImportQueue
          DEAD_LETTER_QUEUE_URL: !Ref DeadLetterQueue
          RESOLVER_DOMAIN: &public-url !If
            - HasResolverUrl
            - !Ref ResolverUrl
            - !If
              - HasDomain
              - !Sub https://${DomainName}
              - &gateway-url !Sub https://${Api}.execute-api.${AWS::Region}.${AWS::URLSuffix}/live
      Policies:
        - Statement:
            - *list
            - *read
            - *write
            - {Effect: Deny, Action: s3:PutObject, Resource: *keys}
            - *send-work
            - {Effect: Allow, Action: sqs:SendMessage, Resource: !GetAtt DeadLetterQueue.Arn}
            - *list-imports
            - *read-imports
            - {Effect: Allow, Action: [s3:PutObject, s3:AbortMultipartUpload], Resource: *outputs}
            - {Effect: Allow, Action: s3:DeleteObject, Resource: *catalogues}
      Events:
        Chunks:
          Type: SQS
          Properties:
            Queue: !GetAtt ImportQueue.Arn
            BatchSize: 2
            FunctionResponseTypes: [ReportBatchItemFailures]
            # Not reserved concurrency, which cannot be deployed where the whole quota is 10.
            ScalingConfig: {MaximumConcurrency: !Ref ImportConcurrency}

  ImportFailureFunction:
    Type: AWS::Serverless::Function
    Properties:
      <<: *published
      CodeUri: functions/imports/
      Handler: idr_imports.handler.bury
      Policies:
        - Statement:
            - *list
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: *jobs}
            - *list-imports
            - {Effect: Allow, Action: s3:GetObject, Resource: !Sub ["${Imports}/incoming/*_options.json", *imports]}
      Events:
        Dead:
          Type: SQS
          Properties:
            Queue: !GetAtt DeadLetterQueue.Arn
            FunctionResponseTypes: [ReportBatchItemFailures]

  # On a schedule

  CatalogueFunction:
    Type: AWS::Serverless::Function
    Properties:
      <<: *published
      CodeUri: functions/schedules/
      Handler: idr_schedules.catalogue.handle
      MemorySize: 2048
      Timeout: 900
      Environment:
        Variables:
          RESOLVER_DOMAIN: *public-url
      EventInvokeConfig: {MaximumRetryAttempts: 0} # the next run goes on
      Policies:
        - Statement:
            - *list
            - *read
            - {Effect: Deny, Action: s3:GetObject, Resource: [*keys, *members]}
            - {Effect: Allow, Action: [s3:PutObject, s3:DeleteObject], Resource: *catalogues}
      Events:
        Due:
          Type: Schedule
          Properties: {Schedule: rate(15 minutes)}

  # Members choose what it fetches, so it is in no VPC, and can neither read keys nor write records.
  # It has no alias: CheckAllowHosts may not fit in a description, and a run that fails is made again.
  ChecksFunction:
    Type: AWS::Serverless::Function
    Condition: ChecksLinks
    Properties:
      CodeUri: functions/schedules/
      Handler: idr_schedules.checks.handle
      FunctionName: *checks-function
      MemorySize: 2048
      Timeout: 900
      Environment:
        Variables:
          RESOLVER_DOMAIN: *public-url
          CHECK_ALLOW_HOSTS: !Ref CheckAllowHosts
          ALARM_TOPIC_ARN: !Ref AlarmTopicArn
      # A run that started late could meet the next, and they would ask one host together.
      EventInvokeConfig: {MaximumRetryAttempts: 0, MaximumEventAgeInSeconds: 1800}
      Policies:
        - Statement:
            - *list
            - *read
            - {Effect: Deny, Action: s3:GetObject, Resource: [*keys, *members, *changes, *jobs, *journals, *history]}
            - {Effect: Allow, Action: s3:PutObject, Resource: *checks}
            - {Effect: Allow, Action: [s3:PutObject, s3:DeleteObject], Resource: *catalogues}
            - !If
              - HasAlarmTopic
              - {Effect: Allow, Action: sns:Publish, Resource: !Ref AlarmTopicArn}
              - !Ref AWS::NoValue
      Events:
        Due:
          Type: Schedule
          Properties: {Schedule: rate(1 hour)}

  # Scan reports: from the log to an inbox, which is then added up. Not through Firehose, which a new
  # account on AWS's Free plan may not use.

  ScanSubscription:
    Type: AWS::Logs::SubscriptionFilter
    Condition: CountsScans
    DependsOn: ScanInboxPermission
    Properties:
      LogGroupName: !Ref Logs
      FilterPattern: idrScan
      DestinationArn: !Ref ScanInboxFunction.Alias

  ScanInboxPermission:
    Type: AWS::Lambda::Permission
    Condition: CountsScans
    Properties:
      FunctionName: !Ref ScanInboxFunction.Alias
      Action: lambda:InvokeFunction
      Principal: logs.amazonaws.com
      SourceAccount: !Ref AWS::AccountId
      SourceArn: !GetAtt Logs.Arn

  ScanInboxFunction:
    Type: AWS::Serverless::Function
    Condition: CountsScans
    Properties:
      <<: *published
      CodeUri: functions/schedules/
      Handler: idr_schedules.scan_inbox.handle
      MemorySize: 256
      LoggingConfig: {LogGroup: !Ref ScanInboxLogs}
      Policies:
        - Statement:
            - {Effect: Allow, Action: s3:PutObject, Resource: !Sub ["${Data}/_scans/inbox/*", *data]}

  ScanInboxLogs: # its own, so that no line of the function can call it again
    Type: AWS::Logs::LogGroup
    Condition: CountsScans
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  ScansFunction:
    Type: AWS::Serverless::Function
    Condition: CountsScans
    Properties:
      <<: *published
      CodeUri: functions/schedules/
      Handler: idr_schedules.scans.handle
      MemorySize: 2048
      Timeout: 900
      EventInvokeConfig: {MaximumRetryAttempts: 0} # the next run goes on
      Policies:
        - Statement:
            - *list
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject, s3:DeleteObject], Resource: *scans}
      Events:
        Due:
          Type: Schedule
          Properties: {Schedule: rate(5 minutes)}

  ScansAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: CountsScans
    Properties: &failures
      AlarmDescription: Scans are not being added up. They wait in the inbox for 14 days.
      Namespace: AWS/Lambda
      MetricName: Errors
      Dimensions: [{Name: FunctionName, Value: !Ref ScansFunction}]
      Statistic: Sum
      Period: 3600
      EvaluationPeriods: 1
      Threshold: 3
      ComparisonOperator: GreaterThanOrEqualToThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [HasAlarmTopic, [!Ref AlarmTopicArn], !Ref AWS::NoValue]

  ScanDeliveryAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: CountsScans
    Properties:
      <<: *failures
      AlarmDescription: The log subscription cannot deliver scans, which may go uncounted.
      Namespace: AWS/Logs
      MetricName: DeliveryErrors
      Dimensions:
        - {Name: LogGroupName, Value: !Ref Logs}
        - {Name: DestinationType, Value: Lambda}
        - {Name: FilterName, Value: !Ref ScanSubscription}
      Threshold: 1

  ScanInboxAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: CountsScans
    Properties:
      <<: *failures
      AlarmDescription: Some scans could not be stored, and will not be counted.
      MetricName: AsyncEventsDropped
      Dimensions: [{Name: FunctionName, Value: !Ref ScanInboxFunction}]
      Threshold: 1

  CatalogueAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      <<: *failures
      AlarmDescription: The search indexes are not being refreshed.
      Dimensions: [{Name: FunctionName, Value: !Ref CatalogueFunction}]

  ChecksAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: ChecksLinks
    Properties:
      <<: *failures
      AlarmDescription: Links are not being checked.
      Dimensions: [{Name: FunctionName, Value: !Ref ChecksFunction}]
      Period: 10800
      Threshold: 2

  # A custom domain, on the gateway or on CloudFront

  GatewayDomain:
    Type: AWS::ApiGateway::DomainName
    Condition: HasGatewayDomain
    Properties:
      DomainName: !Ref DomainName
      RegionalCertificateArn: !Ref CertificateArn
      EndpointConfiguration: {Types: [REGIONAL]}
      SecurityPolicy: TLS_1_2

  GatewayMapping:
    Type: AWS::ApiGateway::BasePathMapping
    Condition: HasGatewayDomain
    Properties:
      DomainName: !Ref GatewayDomain
      RestApiId: !Ref Api
      Stage: !Ref Api.Stage

  # These reach the function without being in the cache key, so they must never shape an answer.
  ScanHeaders:
    Type: AWS::CloudFront::OriginRequestPolicy
    Condition: CountsScansAtTheEdge
    Properties:
      OriginRequestPolicyConfig:
        Name: !Sub ${AWS::StackName}-${AWS::Region}-scan-reports
        CookiesConfig: {CookieBehavior: none}
        HeadersConfig: {HeaderBehavior: whitelist, Headers: [User-Agent, CloudFront-Viewer-Country]}
        QueryStringsConfig: {QueryStringBehavior: none}

  # All else that reaches the function is in the cache key.
  CachePolicy:
    Type: AWS::CloudFront::CachePolicy
    Condition: HasCloudFront
    Properties:
      CachePolicyConfig:
        Name: !Sub ${AWS::StackName}-${AWS::Region}-scans
        MinTTL: 0
        DefaultTTL: 0
        MaxTTL: 31536000
        ParametersInCacheKeyAndForwardedToOrigin:
          EnableAcceptEncodingGzip: true
          CookiesConfig: {CookieBehavior: none}
          HeadersConfig: {HeaderBehavior: whitelist, Headers: [Accept, Accept-Language, X-Viewer-Host]}
          QueryStringsConfig: {QueryStringBehavior: all}

  # The gateway must be asked by its own name, so the visitor's goes in a header of its own.
  ViewerHost:
    Type: AWS::CloudFront::Function
    Condition: HasCloudFront
    Properties:
      Name: !Sub ["idr-viewer-host-${Id}", {Id: &stack-id !Select [2, !Split [/, !Ref AWS::StackId]]}]
      AutoPublish: true
      FunctionConfig: {Comment: Keeps one brand's pages apart from another's., Runtime: cloudfront-js-2.0}
      FunctionCode: |
        function handler(event) {
          event.request.headers["x-viewer-host"] = {value: event.request.headers.host.value};
          return event.request;
        }

  Distribution:
    Type: AWS::CloudFront::Distribution
    Condition: HasCloudFront
    Properties:
      DistributionConfig:
        Enabled: true
        HttpVersion: http2and3
        Aliases: !If [HasBrandDomains, !Split [",", !Sub "${DomainName},${BrandDomainNames}"], [!Ref DomainName]]
        ViewerCertificate: !If # the Rules above ensure one, but cfn-lint does not read them
          - HasCertificate
          - AcmCertificateArn: !Ref CertificateArn
            SslSupportMethod: sni-only
            MinimumProtocolVersion: TLSv1.2_2021
          - !Ref AWS::NoValue
        Origins:
          - Id: api
            DomainName: !Sub ${Api}.execute-api.${AWS::Region}.${AWS::URLSuffix}
            OriginPath: /live
            CustomOriginConfig: {OriginProtocolPolicy: https-only}
        DefaultCacheBehavior:
          TargetOriginId: api
          ViewerProtocolPolicy: redirect-to-https
          AllowedMethods: &methods [GET, HEAD, OPTIONS, PUT, PATCH, POST, DELETE] # we refuse, not CloudFront
          CachePolicyId: !Ref CachePolicy
          OriginRequestPolicyId: !If [CountsScansAtTheEdge, !Ref ScanHeaders, !Ref AWS::NoValue]
          FunctionAssociations: [{EventType: viewer-request, FunctionARN: !GetAtt ViewerHost.FunctionARN}]
          Compress: true
        CacheBehaviors:
          - &keyed
            PathPattern: /admin/*
            TargetOriginId: api
            ViewerProtocolPolicy: https-only
            AllowedMethods: *methods
            CachePolicyId: !FindInMap [Managed, Policy, CachingDisabled]
            OriginRequestPolicyId: !FindInMap [Managed, Policy, AllViewerExceptHost]
          - {<<: *keyed, PathPattern: "/identifiers"}
          - {<<: *keyed, PathPattern: "/identifiers/*"}
          - {<<: *keyed, PathPattern: "/resolver"}
          - {<<: *keyed, PathPattern: "/resolver/*"}
          - {<<: *keyed, PathPattern: "/api/*/identifiers*"}
          - {<<: *keyed, PathPattern: "/api/*/resolver*"}
        CustomErrorResponses: # else a 404 outlives the registration that ends it
          - {ErrorCode: 400, ErrorCachingMinTTL: 0}
          - {ErrorCode: 404, ErrorCachingMinTTL: 0}
          - {ErrorCode: 500, ErrorCachingMinTTL: 0}
          - {ErrorCode: 502, ErrorCachingMinTTL: 0}
          - {ErrorCode: 503, ErrorCachingMinTTL: 0}
          - {ErrorCode: 504, ErrorCachingMinTTL: 0}

  # Sign-in, for those who have no provider. Nobody can sign up: the operator adds each user.

  UserPool:
    Type: AWS::Cognito::UserPool
    Condition: HasCognito
    DeletionPolicy: Retain
    UpdateReplacePolicy: Retain
    Properties:
      AdminCreateUserConfig: {AllowAdminCreateUserOnly: true}
      UsernameAttributes: [email]
      UsernameConfiguration: {CaseSensitive: false}
      AutoVerifiedAttributes: [email]
      UserAttributeUpdateSettings: {AttributesRequireVerificationBeforeUpdate: [email]}
      MfaConfiguration: OPTIONAL
      EnabledMfas: [SOFTWARE_TOKEN_MFA]

  UserPoolDomain:
    Type: AWS::Cognito::UserPoolDomain
    Condition: HasCognito
    Properties:
      UserPoolId: !Ref UserPool
      Domain: !Sub ["idr-${Id}", {Id: *stack-id}]
      ManagedLoginVersion: 2

  UserPoolClient:
    Type: AWS::Cognito::UserPoolClient
    Condition: HasCognito
    Properties:
      UserPoolId: !Ref UserPool
      GenerateSecret: false
      SupportedIdentityProviders: [COGNITO]
      AllowedOAuthFlowsUserPoolClient: true
      AllowedOAuthFlows: [code]
      AllowedOAuthScopes: [openid, email, profile]
      CallbackURLs: [!If [HasResolverUrl, !Sub "${ResolverUrl}/console", !Sub "https://${DomainName}/console"]]
      PreventUserExistenceErrors: ENABLED
      RefreshTokenValidity: 1 # day

  SignInPages:
    Type: AWS::Cognito::ManagedLoginBranding
    Condition: HasCognito
    Properties:
      UserPoolId: !Ref UserPool
      ClientId: !Ref UserPoolClient
      UseCognitoProvidedValues: true

  # Watching

  Logs:
    Type: AWS::Logs::LogGroup
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  ServerErrorAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: The resolver is answering 5xx.
      Namespace: AWS/ApiGateway
      MetricName: 5XXError
      Dimensions: [{Name: ApiName, Value: !Ref AWS::StackName}]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      Threshold: 5
      ComparisonOperator: GreaterThanOrEqualToThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [HasAlarmTopic, [!Ref AlarmTopicArn], !Ref AWS::NoValue]

  DeadLetterAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Part of an import died. /admin/imports shows which.
      Namespace: AWS/SQS
      # Not the queue's depth: a function empties it at once.
      MetricName: NumberOfMessagesReceived
      Dimensions: [{Name: QueueName, Value: !GetAtt DeadLetterQueue.QueueName}]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      Threshold: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [HasAlarmTopic, [!Ref AlarmTopicArn], !Ref AWS::NoValue]

  Dashboard:
    Type: AWS::CloudWatch::Dashboard
    Properties:
      DashboardBody: !Sub |
        {"widgets": [
            {"type": "metric", "width": 12, "properties": {"title": "Scans", "region": "${AWS::Region}", "metrics": [
              [{"id": "e", "expression": "SEARCH('{\"${AWS::StackName}\",namespace,outcome,service} MetricName=\"Scans\"', 'Sum', 300)"}]]}},
            {"type": "metric", "width": 12, "properties": {"title": "Write conflicts", "region": "${AWS::Region}", "metrics": [
              [{"id": "e", "expression": "SEARCH('{\"${AWS::StackName}\",service} MetricName=\"WriteConflicts\"', 'Sum', 300)"}]]}},
            {"type": "metric", "width": 12, "properties": {"title": "Import rows", "region": "${AWS::Region}", "metrics": [
              [{"id": "e", "expression": "SEARCH('{\"${AWS::StackName}\",outcome,service} MetricName=\"ImportRows\"', 'Sum', 300)"}]]}},
            {"type": "metric", "width": 12, "properties": {"title": "Gateway", "region": "${AWS::Region}", "metrics": [
              ["AWS/ApiGateway", "5XXError", "ApiName", "${AWS::StackName}", {"stat": "Sum"}],
              ["AWS/ApiGateway", "Latency", "ApiName", "${AWS::StackName}", {"stat": "p99", "yAxis": "right"}]]}}
        ]}

Outputs:
  GatewayUrl:
    Description: The resolver's URL, until it has a domain.
    Value: *gateway-url
  PublicUrl:
    Description: The URL that codes hold. The console is at /console.
    Value: *public-url
  DomainTarget:
    Condition: HasDomain
    Description: Point DomainName here, with a CNAME or an alias record.
    Value: !If [HasCloudFront, !GetAtt Distribution.DomainName, !GetAtt GatewayDomain.RegionalDomainName]
  ApiId:
    Description: For a brand's domain, and for a standby's PromotedApiId.
    Value: !Ref Api
  UserPoolId:
    Condition: HasCognito
    Value: !Ref UserPool
  ApiKeySecret:
    Description: The secret that holds the root key.
    Value: !Ref ApiKey
  BucketName:
    Value: *bucket
  ImportsBucketName:
    Value: !Ref ImportsBucket
